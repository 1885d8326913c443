package workloads_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/flow"
	"github.com/twemu/twemu/workloads/mobile"
	"github.com/twemu/twemu/workloads/multistage"
	"github.com/twemu/twemu/workloads/pcs"
	"github.com/twemu/twemu/workloads/phold"
	"github.com/twemu/twemu/workloads/torus"
)

var workloads = map[string]workload{
	"phold":      describe(phold.Defaults, phold.New, phold.End),
	"pcs":        describe(pcs.Defaults, pcs.New, pcs.End),
	"mobile":     describe(mobile.Defaults, mobile.New, mobile.End),
	"flow":       describe(flow.Defaults, flow.New, flow.End),
	"torus":      describe(torus.Defaults, torus.New, torus.End),
	"multistage": describe(multistage.Defaults, multistage.New, multistage.End),
}

// workload hides the types of a model. Its settings are written "key=value key=value".
type workload struct {
	end   sim.Time
	keys  []conf.Setting
	build func(settings string) (subject, error)
}

// tester is a *testing.T or a *rapid.T.
type tester interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

type subject interface {
	run(t tester, end sim.Time, stutter bool) *observed
	allocations(t tester, end sim.Time) float64
	placement(procs int) []int
}

func describe[C, S, M any](defaults func() C, build func(C) *sim.Model[S, M], end sim.Time) workload {
	return workload{end, conf.Describe(defaults()), func(text string) (subject, error) {
		section, settings := conf.New("test"), defaults()
		for _, pair := range strings.Fields(text) {
			key, value, _ := strings.Cut(pair, "=")
			if err := section.Set(key, value, "test"); err != nil {
				return nil, err
			}
		}
		if err := section.Decode(&settings); err != nil {
			return nil, err
		}
		return typed[S, M]{build(settings)}, nil
	}}
}

func build(t tester, name, settings string) subject {
	t.Helper()
	model, err := workloads[name].build(settings)
	if err != nil {
		t.Fatalf("%s %s: %v", name, settings, err)
	}
	return model
}

func run(t tester, name, settings string, end sim.Time) *observed {
	t.Helper()
	return build(t, name, settings).run(t, end, false)
}

func near(t tester, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %v, want %v within %v%%", what, got, want, 100*tolerance)
	}
}

// observed is a run's outcome, and what its handlers did.
type observed struct {
	*kernel.Outcome
	work       sim.Work
	classes    map[int]*class
	traffic    map[[2]sim.LP]int // events sent, by sender and receiver
	pending    int               // sent by handlers, less those handled
	tableWords int
}

type class struct {
	events         int
	work, expected sim.Duration
}

type typed[S, M any] struct{ *sim.Model[S, M] }

func (m typed[S, M]) simulate(t tester, end sim.Time, handle func(*sim.Context[M], *S, M)) *kernel.Outcome {
	t.Helper()
	model := *m.Model
	model.Handle = handle
	outcome, err := seq.Run(context.Background(), &model, kernel.Job{Machine: platform.NewNative(1), End: end, Seed: 1}, seq.Defaults())
	if err != nil {
		t.Fatalf("%v", err)
	}
	return outcome
}

// run checks that every send keeps to a link and that the results are finite.
// Stated work is summed, not spun. With stutter every event is applied twice,
// which leads to states that never really occur.
func (m typed[S, M]) run(t tester, end sim.Time, stutter bool) *observed {
	t.Helper()
	o := &observed{classes: map[int]*class{}, traffic: map[[2]sim.LP]int{}, tableWords: m.TableWords}
	o.Outcome = m.simulate(t, end, func(c *sim.Context[M], state *S, message M) {
		frame := sim.FrameOf(c)
		if stutter {
			m.Handle(c, state, message)
			frame.Sends = frame.Sends[:0]
		}
		m.Handle(c, state, message)
		for _, send := range frame.Sends {
			o.traffic[[2]sim.LP{c.Self(), send.To}]++
			if !m.allows(c.Self(), send.To, c.Now(), send.Key.Time) {
				t.Errorf("LP %d sends at %v to LP %d for %v, which no link allows", c.Self(), c.Now(), send.To, send.Key.Time)
			}
		}
		o.pending += len(frame.Sends) - 1
		if m.Class != nil {
			n := m.Class(message)
			if o.classes[n] == nil {
				o.classes[n] = &class{expected: m.Grain(n).Time}
			}
			o.classes[n].events++
			o.classes[n].work += frame.Work.Time
		}
		o.work.Time += frame.Work.Time
		o.work.Instructions += frame.Work.Instructions
		frame.Work = sim.Work{}
	})
	for name, value := range o.Model {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			t.Errorf("result %s is %v", name, value)
		}
	}
	return o
}

func (m typed[S, M]) allows(from, to sim.LP, now, at sim.Time) bool {
	switch {
	case from == to:
		return true
	case m.Links == nil:
		return at >= now+m.Lookahead
	}
	return slices.ContainsFunc(m.Links(from), func(l sim.Link) bool { return l.To == to && at >= now+l.Lookahead })
}

// placement returns the processor of each LP.
func (m typed[S, M]) placement(procs int) []int {
	place := m.Place
	if place == nil {
		place = sim.Blocks
	}
	homes := make([]int, m.LPs)
	for lp := range homes {
		homes[lp] = place(sim.LP(lp), m.LPs, procs)
	}
	return homes
}

// allocations returns the heap allocations per event of a whole run, set-up included.
func (m typed[S, M]) allocations(t tester, end sim.Time) float64 {
	var events int64
	return testing.AllocsPerRun(1, func() { events = m.simulate(t, end, m.Handle).Committed }) / float64(events)
}
