// Package simulator reads simulator files. One says which mechanisms another
// simulator's engine uses, and what its steps cost.
package simulator

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Format is the version of the simulator file.
const Format = 1

// Own is the name of the simulator that has no file: these engines, as they are.
const Own = "twemu"

const kind = "simulator"

// Simulator is a checked file. Runs may share it.
type Simulator struct {
	Format      int     `key:"format" doc:"version of the file's format: 1"`
	Kind        string  `key:"kind" required:"true" doc:"simulator"`
	Name        string  `key:"name" required:"true" doc:"what results call it"`
	Description string  `key:"description" doc:"one line about it"`
	Checked     string  `key:"checked" doc:"what the file was checked against, or that it was not"`
	Computer    *string `key:"computer" doc:"identifies the computer on which calibrate measured it"`

	Protocols       map[string]Protocol   `key:"protocols" required:"true" doc:"those that it has, of which seq must be one"`
	SequentialAlone bool                  `key:"sequential_alone" doc:"on one processor it runs sequentially, whatever is asked"`
	EventSize       units.Bytes           `key:"event_size" max:"1MiB" doc:"of an event apart from the model's message; all of it is sent"`
	LPSize          units.Bytes           `key:"lp_size" max:"1MiB" doc:"what an event touches of its LP apart from the model's state"`
	Costs           map[string]units.Work `key:"costs" max:"10ms+1000000instr" doc:"of the engines' steps, in the place of the machine's"`
	MPI             *MPI                  `key:"mpi"`
	Tracing         *Tracing              `key:"tracing"`
}

// Protocol is how the simulator runs one of the protocols.
type Protocol struct {
	Flag     string                `key:"flag" doc:"what selects it on the simulator's command line"`
	Settings *conf.Section         `key:"settings" doc:"the protocol's settings that make it so"`
	Tuning   map[string][]string   `key:"tuning" doc:"the settings that the simulator has flags for, each with the values that advise tries"`
	Costs    map[string]units.Work `key:"costs" max:"10ms+1000000instr" doc:"of the steps that differ under this protocol"`
}

// Tracing describes the wall-clock times in the simulator's traces.
type Tracing struct {
	Second units.Duration `key:"second" required:"true" min:"1ns" max:"1h" doc:"the real time that a second in a trace stands for"`
	Record units.Duration `key:"record" required:"true" max:"1ms" doc:"what writing one record takes"`
}

// Decode checks the settings of a simulator, all but those of its protocols.
func Decode(settings *conf.Section) (*Simulator, error) {
	settings = settings.Clone()
	if err := settings.CheckFormat(Format); err != nil {
		return nil, err
	}
	if given, _ := settings.Scalar("kind"); !strings.EqualFold(given, kind) {
		return nil, settings.Errorf("kind", "must be %s in a simulator file; `twemu show ross` prints one to start from", kind)
	}
	s := &Simulator{Format: Format}
	if err := settings.Decode(s); err != nil {
		return nil, err
	}
	s.Kind = kind
	for name, p := range maps.Clone(s.Protocols) {
		delete(s.Protocols, name)
		p.Tuning = withKeys(p.Tuning, SettingOf)
		s.Protocols[strings.ToLower(name)] = p
	}
	if !s.Has("seq") {
		return nil, settings.Errorf("protocols.seq", "is missing; speedups are over the simulator's own sequential run, so add at least seq: {}")
	}
	return s, nil
}

func withKeys[V any](m map[string]V, rename func(string) string) map[string]V {
	renamed := map[string]V{}
	for key, value := range m {
		renamed[rename(key)] = value
	}
	return renamed
}

// Validate refuses costs of steps that no engine takes.
func (s *Simulator) Validate(fail func(key, problem string)) {
	(&parts.Settings{Costs: s.Costs}).Validate(fail)
}

// Validate refuses costs of steps that no engine takes.
func (p *Protocol) Validate(fail func(key, problem string)) {
	(&parts.Settings{Costs: p.Costs}).Validate(fail)
}

// Has reports whether it has a protocol.
func (s *Simulator) Has(protocol string) bool {
	_, has := s.Protocols[strings.ToLower(protocol)]
	return has
}

// Sizes returns what it keeps beside a model's own data.
func (s *Simulator) Sizes() kernel.Sizes { return kernel.Sizes{Event: s.EventSize, LP: s.LPSize} }

// SettingOf returns the key that a flag's name stands for: gvt_interval for gvt-interval.
func SettingOf(flag string) string {
	return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(flag)), "-", "_")
}

// Flags returns the simulator's own arguments for a protocol with all its settings filled in, or nil if its file has none.
func (s *Simulator) Flags(protocol string, settings *conf.Section) []string {
	p := s.Protocols[protocol]
	if p.Flag == "" {
		return nil
	}
	flags := strings.Fields(p.Flag)
	for _, key := range slices.Sorted(maps.Keys(p.Tuning)) {
		if value, given := settings.Scalar(key); given {
			flags = append(flags, fmt.Sprintf("--%s=%s", strings.ReplaceAll(key, "_", "-"), value))
		}
	}
	return flags
}
