package handlertime

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

const instructionsPerSample = 200_000

// timeInstructions samples the busy loop that defines an instruction. Doing so among
// the rounds makes costs independent of the day's clock rate.
func (o *opening) timeInstructions() {
	const samples = 10
	p := platform.NewNative(1).Procs[0]
	for range samples {
		least(&o.busyLoop, clock.Time(func() { p.Work(platform.UsefulWork, units.Work{Instructions: instructionsPerSample}) }))
	}
}

// instruction returns its picoseconds.
func (o *opening) instruction() float64 { return float64(o.busyLoop) / instructionsPerSample }

func least(so *units.Duration, sample units.Duration) {
	if *so == 0 || sample < *so {
		*so = max(sample, 1)
	}
}
