package experiment

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/experiment/simulator"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// The machines that have no file.
const (
	Native = "native"
	Host   = "host"
	MPI    = "mpi"
)

const defaultProcs = 8

// file is the top level of an experiment.
type file struct {
	Description string                   `key:"description" doc:"one line on what the experiment is"`
	Machine     *conf.Section            `key:"machine" doc:"a built-in machine, a file, host, native or mpi; or a section with that name and overrides"`
	Simulator   *conf.Section            `key:"simulator" doc:"whose engine is predicted: twemu, ross, gtw or a file; or a section with that name and overrides"`
	Procs       int                      `key:"procs" min:"1" max:"65536" doc:"processors; by default 8, or all of this computer's"`
	End         *sim.Time                `key:"end" infinite:"true" doc:"events before this time run, or with inf until none is left or a handler stops the run; by default the workload's own"`
	Seed        uint64                   `key:"seed" doc:"of all random streams"`
	Protocol    *conf.Section            `key:"protocol" doc:"a protocol's name, or a section with its name and settings"`
	Workload    *conf.Section            `key:"workload" doc:"a workload or model file, or a section with its name and settings"`
	Placement   string                   `key:"placement" enum:"model,blocks,round_robin,traffic" doc:"of LPs on processors: the model's own, in runs, in turn, or by the traffic of a pilot run"`
	Handler     units.OrAuto[units.Work] `key:"handler" max:"1h+1000000000000instr" doc:"what a call of the handler costs, apart from the work that it states; auto measures each call of your own code, and of any model on a calibrated machine"`
	Costs       *string                  `key:"costs" doc:"a file from the command measure, with the cost of each event; a handler beside it scales them to that mean"`
	Baseline    seq.Settings             `key:"baseline"`
}

// Describe lists the top-level settings of an experiment.
func Describe() []conf.Setting { return conf.Describe(newFile()) }

func newFile() *file {
	return &file{Seed: 1, Placement: modelsPlacement, Handler: units.OrAuto[units.Work]{Auto: true}, Baseline: seq.Defaults()}
}

// Plan is a checked experiment, ready to run any number of times.
type Plan struct {
	Machine  *machine.Machine // nil for native
	Procs    int
	End      sim.Time
	Seed     uint64
	Protocol string
	Workload string
	// Notes says what a reader of the result must know to trust it.
	Notes []string

	catalog          *Catalog
	resolved         *file                // with every default filled in
	simulator        *simulator.Simulator // nil for these engines as they are
	fellBack         bool                 // the simulator runs sequentially in the place of what was asked
	protocol         *protocol.Protocol
	protocolSettings any
	workload         workload.Workload
	model            workload.Model
	allocated        units.Bytes // in building the model
	ownCode          bool
	survey           *survey
	source           *costSource   // nil if all calls of the handler cost the same
	costs            *costs.Lookup // nil until WithCosts
	choice           string        // see Choice
	onProcesses      bool          // it runs natively, on MPI
	cpus             []int         // to which the threads of a native run are tied, if any
	changed          bool          // the experiment overrides some of the machine's values
	modelsMPI        bool          // the machine is a calibration of MPI
	modelsHost       bool          // the machine is a calibration of this computer, unchanged
	measuredTogether bool          // the machine and the simulator are calibrations on one computer
}

// Resolve checks the draft and fills in its defaults.
func (d *Draft) Resolve(ctx context.Context) (*Plan, error) {
	if sameName(d.Name(machineKey), MPI) {
		if err := d.catalog.Processes.Join(ctx); err != nil {
			return nil, err
		}
	}
	s, err := d.Simulator()
	if err != nil {
		return nil, err
	}
	f := newFile()
	f.Baseline = baselineOf(s)
	if err := d.Settings.Clone().Decode(f); err != nil {
		return nil, err
	}
	if f.Simulator = nil; s != nil {
		if f.Simulator, err = conf.Encode(s); err != nil {
			return nil, err
		}
	}
	p := &Plan{Seed: f.Seed, resolved: f, catalog: d.catalog, simulator: s}
	if err := p.resolveProtocol(); err != nil {
		return nil, err
	}
	workloadSettings, err := p.resolveWorkload(ctx, d.catalog)
	if err != nil {
		return nil, err
	}
	if err := p.resolveMachine(ctx, d.catalog); err != nil {
		return nil, err
	}
	if err := p.resolveTracedWork(ctx, workloadSettings); err != nil {
		return nil, err
	}
	p.survey = &survey{plan: p, catalog: d.catalog}
	if err := p.resolveProcs(d); err != nil {
		return nil, err
	}
	return p, p.resolveCosts(d)
}

func (p *Plan) resolveProcs(d *Draft) error {
	if err := p.checkSimulator(d); err != nil {
		return err
	}
	if p.fellBack = false; p.simulator != nil && p.simulator.SequentialAlone && p.Procs == 1 && !p.protocol.Sequential {
		alone, err := p.Sequential()
		*p = *alone
		p.fellBack = true
		return err
	}
	if p.protocol.Sequential {
		p.Procs = 1
	}
	if p.resolved.Procs = p.Procs; p.Machine != nil && p.Procs > p.Machine.Processors {
		return d.Settings.Errorf("procs", "%s has %d processors, not %d; use fewer, or ask about a bigger one with --set machine.processors=%d",
			p.Machine.Name, p.Machine.Processors, p.Procs, p.Procs)
	}
	if p.Machine == nil && !p.onProcesses {
		if p.Procs > platform.ManyProcs {
			return d.Settings.Errorf("procs", "%d is too large; it must be at most %d threads", p.Procs, platform.ManyProcs)
		}
		p.noteCores()
	}
	return nil
}

// OnProcesses reports whether the plan runs natively on MPI.
func (p *Plan) OnProcesses() bool { return p.onProcesses }

// LPs returns the number of logical processes in the model.
func (p *Plan) LPs() int { return p.model.LPs() }

// LPName returns what the user calls an LP: its number, unless a trace has another name for it.
func (p *Plan) LPName(lp sim.LP) string { return workload.LPName(p.workload, lp) }

// Settings returns the experiment with nothing left to a default or a machine file.
func (p *Plan) Settings() (*conf.Section, error) {
	return conf.Encode(struct {
		Format int `key:"format"`
		file
	}{Format, *p.resolved})
}

// splitName returns the name in a section, and the section without it.
func splitName(s *conf.Section, what string) (string, *conf.Section, error) {
	name, ok := s.Scalar("name")
	if !ok {
		return "", nil, s.Errorf("name", "is missing; say which %s these settings are for", what)
	}
	rest := s.Clone()
	rest.Delete("name")
	return name, rest, nil
}

// withName returns settings as a section that begins with a name.
func withName(name string, settings any) (*conf.Section, error) {
	named, err := conf.Encode(struct {
		Name string `key:"name"`
	}{name})
	if err != nil {
		return nil, err
	}
	rest, err := conf.Encode(settings)
	named.Merge(rest)
	return named, err
}

func (p *Plan) resolveProtocol() error {
	f := p.resolved
	name, given, err := splitName(f.Protocol, "protocol")
	if err != nil {
		return err
	}
	var ok bool
	if p.protocol, ok = FindProtocol(name); !ok {
		return f.Protocol.Errorf("name", "there is no protocol %s; %s", input.Quote(name), Choices(name, ProtocolNames()))
	}
	p.Protocol, p.protocolSettings = p.protocol.Name, defaultsOf(p.protocol, p.simulator)
	if err := withSettingKeys(given).Decode(p.protocolSettings); err != nil {
		return err
	}
	f.Protocol, err = withName(p.Protocol, p.protocolSettings)
	return err
}

// resolveWorkload returns a pointer to the workload's settings.
func (p *Plan) resolveWorkload(ctx context.Context, c *Catalog) (settings any, err error) {
	f := p.resolved
	name, given, err := splitName(f.Workload, "workload")
	if err != nil {
		return nil, err
	}
	if p.workload, err = c.openWorkload(ctx, name, f.Workload); err != nil {
		return nil, err
	}
	settings = p.workload.Defaults()
	if err := given.Decode(settings); err != nil {
		return nil, err
	}
	p.Workload, p.ownCode = p.workload.Name, c.isOwn(name)
	if err := p.build(settings); err != nil {
		return nil, err
	}
	if p.End, p.Notes = workload.Review(p.workload, settings); f.End != nil {
		p.End = *f.End
	} else if p.End < event.Forever {
		f.End = new(p.End)
	}
	return settings, nil
}

func (p *Plan) build(settings any) (err error) {
	defer p.catalog.Stage("building the model", nil)()
	before := platform.Allocated()
	if p.model, err = workload.Build(p.workload, settings); err != nil {
		return fmt.Errorf("workload %s: %w", p.Workload, err)
	} else if p.model == nil {
		return input.Errorf("workload %s has no model: it is nil, or the function that builds it returned nil", p.Workload)
	}
	p.allocated = platform.Allocated() - before
	p.resolved.Workload, err = withName(p.Workload, settings)
	return err
}
