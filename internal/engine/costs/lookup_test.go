package costs

import (
	"math"
	"testing"
)

func TestCostsFollowTheProcessorsInUse(t *testing.T) {
	table := &Table{
		LPs: 1, Summary: Summary{Mean: 100}, Slots: []Slot{{}}, Halved: -0.25, Collecting: 0.5,
		Stretches: []Stretch{{Kinds: map[int][]Cell{0: {{{Events: 1, Mean: 100}}}}}},
	}
	for name, c := range map[string]struct {
		procs      int
		busy, want float64
	}{
		"alone among idle cores": {1, 0.1, 100}, "alone on the only core": {1, 1, 150},
		"one of two cores": {1, 0.5, 110}, "a few of many": {4, 0.1, 75}, "all": {2, 1, 125},
	} {
		if got := NewLookup(table, 100).On(c.procs, c.busy).Expected(0, 0); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("%s: %v, not %v", name, got, c.want)
		}
	}
}
