package handlertime

import (
	"math"

	"github.com/twemu/twemu/units"
)

// Only the opening is timed repeatedly. Later light calls are timed once, and what the computer
// adds to them wanders by more than a light handler costs. So a stretch of the run is taken to
// cost otherwise than the same kinds did in the opening only if the difference is beyond that.

// drift holds the light calls of a stretch against their kinds in the opening.
type drift struct {
	ratio
	events float64
}

func (d *drift) add(other drift) {
	d.ratio.add(other.ratio)
	d.events += other.events
}

// noise returns the picoseconds of the difference, over all calls, that are put down to the computer.
// That is all of a small one and none of a large one, with no step between.
func (d drift) noise() float64 {
	const perCall, share = float64(15 * units.Nanosecond), 0.03
	band, difference := d.events*perCall+share*d.expected, d.actual-d.expected
	return math.Copysign(max(min(math.Abs(difference), 2*band-math.Abs(difference)), 0), difference)
}

// noteDrift takes a light call of the latest stretch.
func (t *tally) noteDrift(kind int, took units.Duration) {
	const enough = 20 // calls, for a kind's mean
	if known := &t.inOpening[kind]; t.opening >= 0 {
		known.add(sum{1, float64(took)})
	} else if known.events >= enough {
		t.stretches[len(t.stretches)-1].drift.add(drift{ratio{float64(took), known.time / known.events}, 1})
	}
}

// steady takes the noise off a stretch's light calls, and returns how much that was.
func (s *stretch) steady() (picoseconds float64) {
	var light sum
	for _, row := range s.kinds {
		for _, c := range row {
			light.add(c.light)
		}
	}
	picoseconds = s.drift.noise()
	for _, row := range s.kinds {
		for i := range row {
			row[i].light.time -= picoseconds * row[i].light.events / max(light.events, 1)
		}
	}
	return picoseconds
}
