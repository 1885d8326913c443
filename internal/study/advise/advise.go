// Package advise finds the protocol, settings and processor count under which a
// model runs fastest on a machine, by running them.
//
// It searches by trials from a few cuts, then runs the finalists whole, or as much of them as it can afford.
// Trials go in rounds, and each round's budgets are fixed before it begins, so on
// an emulated machine the advice does not depend on how the host schedules them.
package advise

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/experiment/simulator"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/display"
)

// Request says what to advise on.
type Request struct {
	// Draft is the experiment, and Command the words that run it as it stands.
	Draft   *experiment.Draft
	Command []string
	// Procs, if given, is the most processors to use.
	Procs *Setting
	// Protocol, if given, is the only one to try beside seq.
	Protocol *Setting
	// Placement, if given, is the only one to try.
	Placement *Setting
	// Fixed settings, protocol.KEY, hold for that protocol, or else for the draft's.
	Fixed []Setting
	// Stage, if set, is told of each part of the search, and how to follow it.
	Stage func(name string, progress experiment.Progress)
}

// Setting is an override of an experiment. Errors about it name its origin.
type Setting struct{ Key, Value, Origin string }

// Advice is the outcome. Its JSON form is promised for good; docs/advice.md defines each field.
type Advice struct {
	Verdict string `json:"verdict"`
	// Unfinished says that the search was stopped, and that the ranking is of its trials.
	Unfinished bool `json:"unfinished,omitempty"`
	// RealCommand runs the first of the ranking on MPI. It is given for a cluster, if that run is parallel.
	RealCommand string `json:"real_command,omitempty"`
	Profile
	// EnoughProcs is the fewest processors that came within a tenth of the best time.
	EnoughProcs int    `json:"enough_procs"`
	MostProcs   int    `json:"most_procs"`
	Saturation  string `json:"saturation"`
	Bottleneck  string `json:"bottleneck"`
	// Placement suggests one, if the search found that it matters.
	Placement string    `json:"placement,omitempty"`
	Ranking   []Entry   `json:"ranking"`
	Refused   []Refusal `json:"refused"`
	// Trust and Sensitivity are for an emulated machine, and the latter for one with assumed speeds.
	Trust       string       `json:"trust,omitempty"`
	Sensitivity *Sensitivity `json:"sensitivity,omitempty"`
	// Scaling is the best trial at each processor count.
	Scaling     []Point  `json:"scaling"`
	Curves      []Curve  `json:"curves"`
	Trials      int      `json:"trials"`
	TrialEvents int64    `json:"trial_events"`
	Notes       []string `json:"notes,omitempty"`
}

// Entry is a whole run or, if its result has a Sample, an estimate of one; and the command that makes that run.
type Entry struct {
	Command  string `json:"command"`
	Protocol string `json:"protocol"`
	// SimulatorCommand is how another simulator is told to run so. MODEL stands for its program.
	SimulatorCommand string `json:"simulator_command,omitempty"`
	*experiment.Result
}

// Refusal is why a protocol has no place in the ranking.
type Refusal struct {
	Protocol string `json:"protocol"`
	Reason   string `json:"reason"`
}

// Point is a speedup in the search.
type Point struct {
	Procs   int     `json:"procs"`
	Speedup float64 `json:"speedup"`
}

// Curve is the best trial of one protocol at each processor count that it finished on.
type Curve struct {
	Protocol string  `json:"protocol"`
	Points   []Point `json:"points"`
}

// Run searches, and returns its advice. If the context ends first, it returns its best so far, if it has any, with the error.
func Run(ctx context.Context, r Request) (*Advice, error) {
	s, err := newSearch(ctx, r)
	if err != nil {
		return nil, err
	}
	if s.base.Machine != nil {
		defer platform.RoomyCollector()()
	}
	for _, phase := range []func(context.Context) error{s.begin, s.climb, s.tune, s.sharePlacement, s.pushOn, s.rescale, s.retune, s.finish, s.doubt} {
		if err := phase(ctx); err != nil && ctx.Err() != nil {
			return s.adviceSoFar(), err
		} else if err != nil {
			return nil, err
		}
	}
	return s.advice(), nil
}

// search is the state of one request.
type search struct {
	Request
	base      *experiment.Plan     // sequential, as the baseline is
	simulator *simulator.Simulator // nil for twemu's own
	protocols []string             // the parallel ones to try
	pinned    string               // the protocol that Fixed is for
	mostProcs int
	notes     []string

	survey  *kernel.Survey
	profile *Profile
	places  *sampling.Trials
	// allowance is the seconds of one core that the search aims at, and spent about those that it has taken.
	allowance, spent float64
	short, full      *arena            // of the trials, and of the ranking
	whole            map[string]*trial // the runs of all of the model, in any arena
	gained           map[Setting]bool  // the changes that have, in some trial
	finals           []*trial
	sensitivity      *Sensitivity
}

func newSearch(ctx context.Context, r Request) (*search, error) {
	s := &search{Request: r, whole: map[string]*trial{}, gained: map[Setting]bool{}, protocols: experiment.ProtocolNames()[1:]}
	var err error
	if s.simulator, err = r.Draft.Simulator(); err != nil {
		return nil, err
	}
	settings := append(present(r.Protocol, r.Placement), r.Fixed...)
	if s.simulator != nil {
		s.protocols = slices.DeleteFunc(s.protocols, func(name string) bool { return !s.simulator.Has(name) })
		if !s.simulator.Has(r.Draft.Name("protocol")) {
			settings = slices.Insert(settings, 0, Setting{Key: "protocol", Value: s.anyParallel()})
		}
	}
	asked, err := s.draft(settings, Setting{Key: "procs", Value: "1"})
	if err != nil {
		return nil, err
	}
	plan, err := asked.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	if s.pinned = strings.ToLower(asked.Name("protocol")); r.Protocol != nil {
		s.protocols = slices.DeleteFunc(s.protocols, func(name string) bool { return name != s.pinned })
	}
	if s.base, err = plan.Sequential(); err != nil {
		return nil, err
	}
	return s, s.limitProcs()
}

// anyParallel returns a protocol that takes a number of processors, if the simulator has one.
func (s *search) anyParallel() string {
	names := experiment.ProtocolNames()
	return names[1+slices.IndexFunc(names[1:], func(name string) bool { return s.simulator == nil || s.simulator.Has(name) })]
}

func (s *search) limitProcs() error {
	available := experiment.Cores()
	if m := s.base.Machine; m != nil {
		available = m.Processors
	}
	allowed := available
	if s.Procs != nil {
		draft, err := s.draft([]Setting{{Key: "protocol", Value: s.anyParallel()}, *s.Procs})
		if err != nil {
			return err
		}
		plan, err := s.base.Vary(draft)
		if err != nil {
			return err
		}
		if allowed = plan.Procs; allowed > available {
			s.notes = append(s.notes, fmt.Sprintf("this computer has %s, so no more threads were tried", display.Plural(available, "core")))
		}
	}
	s.mostProcs = min(allowed, available, s.base.LPs())
	return nil
}

// draft returns the experiment with settings laid on it, as the command line would.
func (s *search) draft(settings []Setting, more ...Setting) (*experiment.Draft, error) {
	d := s.Draft.Clone()
	for _, setting := range slices.Concat(settings, more) {
		if err := d.Set(setting.Key, setting.Value, cmp.Or(setting.Origin, "advise")); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func present(settings ...*Setting) (given []Setting) {
	for _, setting := range settings {
		if setting != nil {
			given = append(given, *setting)
		}
	}
	return given
}

func procsSetting(procs int) Setting { return Setting{Key: "procs", Value: strconv.Itoa(procs)} }
