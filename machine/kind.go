package machine

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine/cluster"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Kind is a way of modelling machines, which a file chooses by its key "kind".
type Kind struct {
	// Name is the value of that key, in lower case.
	Name string
	// New returns a new model, for a file to fill.
	New func() Model
	// Files are the texts of one or more machine files of this kind. Each becomes a
	// machine like the built-in ones, under the name that it states.
	Files []string
}

// Model is a machine file of one kind: a pointer to a struct that embeds [parts.Settings].
//
// A field tagged key:"banks" is the key banks, and a struct is a section of keys. The tags
// doc, min, max and enum give a key its help and its limits. Every key is required, unless
// its field is a pointer or is tagged required:"false". If the struct has the method
//
//	Validate(fail func(key, problem string))
//
// it is called once the struct is filled, and the first failure is reported with the
// file and line of its key. After that the model must not change, since runs share it.
type Model interface {
	// Common comes with the embedded settings.
	Common() *parts.Settings
	// Layout returns the shape of the whole machine.
	Layout() Layout
	// Build returns new hardware for a run on the first procs processors.
	Build(procs int) *parts.Hardware
}

// decode fills a new model from s, which it may change.
func (k *Kind) decode(s *Section) (_ *Machine, err error) {
	defer reportPanic(k.Name, &err)
	if given, ok := s.Get("kind"); ok {
		s.Put("kind", given.WithText(k.Name))
	}
	m := k.New()
	if err := s.DecodeAll(m); err != nil {
		return nil, err
	}
	resolved, err := conf.Encode(m)
	if err != nil {
		return nil, err
	}
	c := m.Common()
	if _, isCluster := m.(*cluster.Config); c.Processors > platform.ManyProcs && !isCluster {
		return nil, s.Errorf("processors", "%d is too large; it must be at most %d", c.Processors, platform.ManyProcs)
	}
	if err := checkLayout(m.Layout(), c.Processors); err != nil {
		return nil, fmt.Errorf("machine kind %s: the Layout of %s %w", k.Name, c.Name, err)
	}
	return &Machine{
		Name: c.Name, Description: c.Description, Kind: c.Kind, Checked: c.Checked, Processors: c.Processors,
		model: m, resolved: resolved,
	}, nil
}

func checkLayout(l Layout, procs int) error {
	const narrowest, widest units.Bytes = 8, 128 // engines keep their data this far apart to avoid false sharing
	if l.Line < narrowest || l.Line > widest {
		return fmt.Errorf("has a Line of %v; it must be from %v to %v", l.Line, narrowest, widest)
	}
	for _, other := range l.Neighbours {
		if other.Proc < 1 || other.Proc >= procs {
			return fmt.Errorf("has processor %d of %d as a neighbour of processor 0; AddNeighbour leaves out those that a machine lacks", other.Proc, procs)
		}
	}
	return nil
}

func build(m Model, procs int) (_ *parts.Hardware, err error) {
	c := m.Common()
	defer reportPanic(c.Kind, &err)
	h := m.Build(procs)
	if err := checkHardware(h); err != nil {
		return nil, fmt.Errorf("machine kind %s: Build %w", c.Kind, err)
	}
	h.Processors = procs
	if h.Speeds != nil && (len(h.Speeds) < procs || !(slices.Min(h.Speeds) > 0)) {
		return nil, fmt.Errorf("machine kind %s: Build returns the Speeds %v; it must give a positive one for each of %d processors, or nil", c.Kind, h.Speeds, procs)
	}
	c.SetStepCosts(&h.Costs)
	return h, nil
}

// checkHardware finds before a run what would otherwise spoil its result at the end.
func checkHardware(h *parts.Hardware) error {
	switch {
	case h == nil || h.Memory == nil:
		return errors.New("returns no Memory; every processor needs one, even on a network")
	case h.Latency < 0:
		return fmt.Errorf("returns a negative Latency, %v", h.Latency)
	}
	seen := map[string]bool{}
	for _, f := range h.Figures(units.Second) {
		switch {
		case f.Name == "" || seen[f.Name]:
			return fmt.Errorf("returns Gauges with a figure called %q; each needs a name of its own", f.Name)
		case math.IsNaN(f.Value) || math.IsInf(f.Value, 0):
			return fmt.Errorf("returns Gauges whose figure %s is %v while nothing has happened; report 0 then", f.Name, f.Value)
		}
		seen[f.Name] = true
	}
	return nil
}

// reportPanic, when deferred, turns a panic in the code of a kind into an error that says where it was.
func reportPanic(kind string, err *error) {
	cause := recover()
	if cause == nil {
		return
	}
	var (
		callers [8]uintptr
		where   strings.Builder
	)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers[:])])
	for f, more := frames.Next(); more && !strings.HasPrefix(f.Function, "github.com/twemu/twemu/machine."); f, more = frames.Next() {
		if !strings.HasPrefix(f.Function, "runtime.") {
			fmt.Fprintf(&where, "\n  %s (%s:%d)", f.Function, f.File, f.Line)
		}
	}
	*err = fmt.Errorf("machine kind %s panics: %v%s", kind, cause, &where)
}
