package handlertime

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/costfile"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

type call struct {
	key  event.Key
	lp   event.LP
	kind int
	took units.Duration
}

// calls yields a run whose costs depend on the kind, on the LP and on the time, with rare heavy ones.
func calls(seed uint64, lps, count int, heavyShare float64) func(func(call) bool) {
	return func(yield func(call) bool) {
		random := sim.NewStream(seed)
		for n := range count {
			c := call{event.Key{Time: event.Time(n), ID: random.Uint64()}, event.LP(random.IntN(lps)), random.IntN(2), 50 * units.Nanosecond}
			if c.kind == 1 {
				c.took *= 4
			}
			if c.lp%10 == 7 {
				c.took *= 3
			}
			if n > count/2 {
				c.took *= 2
			}
			if c.lp%10 == 0 && random.Chance(10*heavyShare) {
				c.took = units.Duration(random.Uniform(3, 30)) * units.Microsecond
			}
			if !yield(c) {
				return
			}
		}
	}
}

// lookupOf takes an instruction for a nanosecond, and goes by way of the file.
func lookupOf(t *testing.T, lps int, run func(func(call) bool)) *costs.Lookup {
	tally := newTally(lps, 10_000)
	for c := range run {
		tally.add(&c.key, c.lp, c.kind, c.took)
	}
	table := tally.table(0, 1000)
	table.Seed = 1
	text, err := costfile.Encode(table)
	if err == nil {
		table, err = costfile.Decode("costs.json", text)
	}
	if err != nil {
		t.Fatal(err)
	}
	return costs.NewLookup(table, table.Summary.Mean)
}

func TestCostsAreKeptByKindByLPAndOverTime(t *testing.T) {
	for name, c := range map[string]struct {
		lps, count int
		heavyShare float64
		seed       uint64
	}{
		"the measured run":              {100, 200_000, 0.01, 1},
		"another seed":                  {100, 200_000, 0.05, 2},
		"more LPs than groups":          {2000, 400_000, 0.05, 2},
		"too many heavy events to list": {100, 2_500_000, 0.1, 1},
	} {
		l := lookupOf(t, c.lps, calls(1, c.lps, c.count, c.heavyShare))
		if len(l.Listed) > mostListed || len(l.Stretches) > mostStretches {
			t.Errorf("%s: %d events are listed, in %d stretches", name, len(l.Listed), len(l.Stretches))
		}
		type like struct {
			kind, lp int
			late     bool
		}
		charged, actual := map[like]float64{}, map[like]float64{}
		for e := range calls(c.seed, c.lps, c.count, c.heavyShare) {
			cost, took, k := l.Of(c.seed, &e.key, e.lp, e.kind), float64(e.took)/1000, like{e.kind, int(e.lp % 10), int(e.key.Time) > c.count/2}
			if charged[k], actual[k] = charged[k]+cost, actual[k]+took; c.seed == 1 && magnitude(e.took) >= l.ListedFrom && cost != took {
				t.Fatalf("%s: an event of %v is charged %v instructions", name, e.took, cost)
			}
		}
		for k := range actual {
			if math.Abs(charged[k]/actual[k]-1) > 0.15 {
				t.Errorf("%s: %+v are charged %.0f instructions, and took %.0f", name, k, charged[k], actual[k])
			}
		}
	}
}

func TestAnEventThatWasNeverSeenTakesTheCostOfItsLike(t *testing.T) {
	l := lookupOf(t, 3, func(yield func(call) bool) {
		yield(call{event.Key{Time: 1, ID: 1}, 0, costs.Kind(1, 0), 100 * units.Nanosecond})
		yield(call{event.Key{Time: 2, ID: 3}, 0, costs.Kind(2, 0), 900 * units.Microsecond})
		yield(call{event.Key{Time: 3, ID: 5}, 1, costs.Kind(1, 0), 200 * units.Nanosecond})
	})
	for _, c := range []struct {
		lp           event.LP
		class, sends int
		want         float64
	}{{0, 1, 0, 100}, {0, 2, 0, 900_000}, {0, 2, 5, 900_000}, {1, 2, 0, 200}, {2, 1, 0, 300_100}} {
		if got := l.Of(1, &event.Key{Time: 9, ID: 99}, c.lp, costs.Kind(c.class, c.sends)); got != c.want {
			t.Errorf("%+v costs %v", c, got)
		}
	}
	if s := l.Summary; s.Events != 3 || s.Heaviest != 900_000 || s.BusiestLP != 0 || math.Abs(s.BusiestShare-900_100.0/900_300) > 1e-9 {
		t.Errorf("the summary is %+v", s)
	}
}

func TestOnlyAClearChangeAfterTheOpeningCounts(t *testing.T) {
	for later, want := range map[units.Duration]float64{50: 60, 72: 60, 120: 120, 10: 10} {
		l := lookupOf(t, 1, func(yield func(call) bool) {
			for n := range 100_000 {
				took := later
				if n < 10_000 {
					took = 60
				}
				yield(call{event.Key{Time: event.Time(n)}, 0, 0, took * units.Nanosecond})
			}
		})
		if got := l.Of(1, &event.Key{Time: 90_000}, 0, 0); got != want {
			t.Errorf("calls timed at 60 ns and later at %d cost %v", int64(later), got)
		}
	}
}
