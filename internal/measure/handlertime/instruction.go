package handlertime

import (
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"
)

// pace follows the clock rate, which a core changes by some percent from one millisecond to
// the next. That is more than the whole cost of a light handler beside the engine's.
type pace struct {
	first, latest float64 // times of a fixed number of cycles
}

// steady returns what a time just measured would have been at the first rate.
func (p *pace) steady(took units.Duration) units.Duration {
	return units.Duration(float64(took) * p.first / p.latest)
}

// check looks at the core's rate, and returns its load.
func (o *opening) check() sharedcore.Load {
	const weight, mostChange = 0.3, 1.1 // a single reading is noisy, or was interrupted
	c, p := o.core.Check(), &o.pace
	if p.first == 0 {
		p.first, p.latest = float64(c.Cycles), float64(c.Cycles)
	}
	p.latest += weight * (min(float64(c.Cycles), mostChange*p.latest) - p.latest)
	return c.Load
}

const instructionsPerSample = 200_000

// timeInstructions samples the busy loop that defines an instruction.
func (o *opening) timeInstructions() {
	const samples = 10
	p := platform.NewNative(1).Procs[0]
	for range samples {
		took := clock.Time(func() { p.Work(platform.UsefulWork, units.Work{Instructions: instructionsPerSample}) })
		o.check()
		o.busyLoop = append(o.busyLoop, float64(max(o.pace.steady(took), 1)))
	}
}

// instruction returns its picoseconds.
func (o *opening) instruction() float64 { return stats.Median(o.busyLoop) / instructionsPerSample }
