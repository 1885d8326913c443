package tw

import (
	"math"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Programs may have used these names before the built-in schedulers did.
func TestARegisteredSchedulerTakesThePlaceOfARanking(t *testing.T) {
	names, m := schedulerNames(), platform.NewNative(1)
	for _, name := range []string{"ac", "so", "p", "sb"} {
		s := Defaults()
		s.Scheduler = name
		if s.Applies("window") || s.Applies("grain") || s.selfTuning() {
			t.Errorf("the built-in %s has a window", name)
		}
		RegisterScheduler(name, func() Scheduler { return leastGrain{} })
		t.Cleanup(func() {
			delete(schedulers.byName, name)
			schedulers.rankings[name] = true
		})
		builtIn, err := s.prepareRanking(m, nil, func() (*kernel.Links, error) { return &kernel.Links{}, nil })
		if builtIn != nil || err != nil || schedulerNamed(name) == nil || !s.Applies("window") || !s.Applies("grain") || !s.selfTuning() {
			t.Errorf("a user's %s does not run, or not with its window and grain (%v)", name, err)
		}
	}
	if now := schedulerNames(); !slices.Equal(now, names) {
		t.Errorf("the names were %v, and are %v", names, now)
	}
}

// One message comes in each unit of time, in turn 0.5 and 4.5 ahead. An event 2 ahead then has yet
// to see 1.5 / 2 of them, and one 6 ahead (5.5 + 1.5) / 2.
func TestPExpectsAsManyEarlierArrivalsAsWillCome(t *testing.T) {
	const span = 1000
	p := newProbabilistic(platform.NewNative(1).Procs[0], 1, 1)
	for now := range span {
		p.look(event.Time(now), 0)
		p.arrived(0, event.Time(now+now%2*4)+0.5)
	}
	p.look(span, 0)
	for ahead, want := range map[event.Time]float64{0.4: 0, 2: 0.75, 6: 3.5} {
		if got := p.rank(eventAt{time: span + ahead}) / span; math.Abs(got-want) > want/100 {
			t.Errorf("%v ahead it expects %v, want %v", ahead, got, want)
		}
	}
	p.arrived(0, span-50)
	before := p.rank(eventAt{time: span})
	if p.look(span, span); before == 0 || p.rank(eventAt{time: span}) != 0 {
		t.Errorf("after a straggler the earliest event has the rank %v, and once GVT is there %v", before, p.rank(eventAt{time: span}))
	}
}

func TestACForgetsOldWork(t *testing.T) {
	a := newAdaptiveControl(platform.NewNative(1).Procs[0], 1, 1).(*adaptiveControl)
	for range 99 {
		a.committed(0)
	}
	for range 2 * halfLife {
		a.handled(eventAt{}, 0)
	}
	if got := a.work[0].committed; got != 25 {
		t.Errorf("after two half-lives, 100 events count for %v", got)
	}
}

// Each of 1,000 processors has four LPs of a ring, in two units.
func TestSBKeepsOnlyItsNeighboursClocks(t *testing.T) {
	const procs, each = 1000, 4
	var homes []kernel.Home
	links := &kernel.Links{}
	for lp := range int32(procs * each) {
		homes = append(homes, kernel.Home{Proc: lp / each, Index: lp % each})
		links.Out = append(links.Out, []sim.Link{{To: sim.LP((lp + 1) % (procs * each))}, {To: sim.LP((lp + 2) % (procs * each))}})
	}
	m := platform.NewNative(procs)
	s := connectStateBased(m, homes, links, func(int) int { return 2 })(m.Procs[7], each, 2).(*stateBased)
	if len(s.clocks) != 3 || len(s.neighbours) != 1 || s.neighbours[0].proc != 8 || len(s.units[0].predecessors) != 1 || len(s.units[1].listeners) != 1 {
		t.Errorf("processor 7 has %d clocks, the neighbours %v and the units %+v", len(s.clocks), s.neighbours, s.units)
	}
}
