package tw

import (
	"testing"

	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/units"
)

// An epoch that seemed to take no time would make its value the best for good.
func TestAnEpochLastsLongEnoughForTheClock(t *testing.T) {
	const shortest = 20 * units.Millisecond
	var (
		tuned tuning
		round gvt.Round
	)
	tuned.add("window", true, 0, windowKnob)
	for _, step := range []struct {
		at     units.Duration
		epochs int
	}{{0, 0}, {shortest - 1, 0}, {shortest, 1}, {shortest, 1}, {2 * shortest, 2}} {
		round.NetEvents += 1e6
		round.Min.Time++
		round.At = step.at
		if tuned.observe(&round, 2, shortest); tuned.epochs != step.epochs {
			t.Fatalf("at %v there have been %d epochs, want %d", step.at, tuned.epochs, step.epochs)
		}
	}
}
