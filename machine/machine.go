// Package machine reads machine files, and builds the emulated hardware that
// they describe. Each kind of machine is a package below it.
package machine

import (
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine/cluster"
	"github.com/twemu/twemu/machine/internal/common"
	"github.com/twemu/twemu/machine/ksr2"
	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/myrinet"
	"github.com/twemu/twemu/machine/sequent"
)

// Format is the version of the machine file.
const Format = 1

// Layout tells a measuring program where to aim.
type Layout = common.Layout

// model is the settings of one kind of machine.
type model interface {
	Common() *common.Settings
	Layout() Layout
	// Build returns the memory, network, latency and gauges of the first procs processors.
	Build(procs int) *emu.Hardware
}

var kinds = map[string]func() model{
	"ksr2":      func() model { return new(ksr2.Config) },
	"sequent":   func() model { return new(sequent.Config) },
	"myrinet":   func() model { return new(myrinet.Config) },
	"multicore": func() model { return new(multicore.Config) },
	"cluster":   func() model { return new(cluster.Config) },
}

// Machine is a checked machine file. Runs may share it, also at the same time.
type Machine struct {
	Name        string
	Description string
	Kind        string
	Checked     string // what the file was checked against, or that it was not
	Processors  int

	model    model
	resolved *conf.Section
}

// Names returns the names of the built-in machines.
func Names() []string { return configs.Names(configs.Machines) }

// Open reads the settings of a built-in machine or, failing that, of a file.
func Open(nameOrFile string) (*conf.Section, error) {
	if text, builtIn := configs.Read(configs.Machines, nameOrFile); builtIn {
		return conf.Parse(nameOrFile, text)
	}
	if _, err := os.Stat(nameOrFile); err == nil || strings.ContainsAny(nameOrFile, `./\`) {
		return conf.Read(nameOrFile)
	}
	return nil, input.Errorf("unknown machine %s%s (the built-in ones are %s; or give a file)",
		input.Quote(nameOrFile), didYouMean(nameOrFile, append(Names(), "cluster")), strings.Join(Names(), ", "))
}

func didYouMean(word string, choices []string) string {
	if near := conf.Suggest(word, choices); near != "" {
		return fmt.Sprintf("; did you mean %q?", near)
	}
	return ""
}

// Decode checks the settings of a machine. Every key is required.
func Decode(s *conf.Section) (*Machine, error) {
	s = s.Clone()
	if err := s.CheckFormat(Format); err != nil {
		return nil, err
	}
	names := slices.Sorted(maps.Keys(kinds))
	kind, given := s.Scalar("kind")
	if !given {
		return nil, s.Errorf("kind", "a machine file needs one of the kinds %s; `twemu show %s` prints a file to start from",
			strings.Join(names, ", "), names[1])
	}
	blank, known := kinds[strings.ToLower(strings.TrimSpace(kind))]
	if !known {
		return nil, s.Errorf("kind", "unknown kind %s%s (the kinds are %s)", input.Quote(kind), didYouMean(kind, names), strings.Join(names, ", "))
	}
	m := blank()
	if err := s.DecodeAll(m); err != nil {
		return nil, err
	}
	resolved, err := conf.Encode(m)
	if err != nil {
		return nil, err
	}
	c := m.Common()
	return &Machine{
		Name: c.Name, Description: c.Description, Kind: c.Kind, Checked: c.Checked, Processors: c.Processors,
		model: m, resolved: resolved,
	}, nil
}

// Section returns all the settings. Decoding them gives the same machine.
func (m *Machine) Section() *conf.Section { return m.resolved.Clone() }

// Settings describes every key of the machine's file.
func (m *Machine) Settings() []conf.Setting { return conf.Describe(m.model) }

// Layout returns the shape of the whole machine.
func (m *Machine) Layout() Layout { return m.model.Layout() }

// Hardware returns the first procs processors with cold caches, for one run.
func (m *Machine) Hardware(procs int) (*emu.Hardware, error) {
	switch has := m.model.Common().Processors; {
	case procs < 1:
		return nil, input.Errorf("a run needs at least 1 processor, not %d", procs)
	case procs > has:
		return nil, input.Errorf("machine %s has %d processors, not %d; use fewer, or enlarge it with --set machine.processors=%d",
			m.Name, has, procs, procs)
	}
	h := m.model.Build(procs)
	h.Processors = procs
	m.model.Common().SetStepCosts(&h.Costs)
	return h, nil
}
