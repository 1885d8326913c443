package handlertime

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// core keeps track of how fast the measuring thread's core is. For seconds at a time a
// stranger on its other hardware thread can slow every call alike, which no repeat reveals.
type core struct {
	// The least times of the busy loop that defines an instruction, and of [crunch].
	busyLoop, crunch units.Duration
	sink             uint64
}

const instructionsPerSample = 200_000

// calibrate takes some more samples of the core at its best.
func (c *core) calibrate() {
	const samples = 10
	p := platform.NewNative(1).Procs[0]
	for range samples {
		least(&c.busyLoop, clock.Time(func() { p.Work(platform.UsefulWork, units.Work{Instructions: instructionsPerSample}) }))
		c.slowdown()
	}
}

func least(so *units.Duration, sample units.Duration) {
	if *so == 0 || sample < *so {
		*so = max(sample, 1)
	}
}

// instruction returns its picoseconds.
func (c *core) instruction() float64 { return float64(c.busyLoop) / instructionsPerSample }

// slowdown returns by what factor ordinary code is slowed at the moment. Code that
// fills the core, as crunch does, feels a stranger most, and a chain of dependent
// steps hardly at all; ordinary code is taken to lie halfway.
func (c *core) slowdown() float64 {
	const noticeable, most = 1.1, 2
	if clock.Resolution() > heavyFrom/10 {
		return 1
	}
	took := platform.Never
	for range 2 { // in case of an interruption
		began := clock.Now()
		c.sink = crunch(c.sink)
		took = min(took, clock.Since(began))
	}
	least(&c.crunch, took)
	if ratio := float64(took) / float64(c.crunch); ratio > noticeable {
		return (1 + min(ratio, most)) / 2
	}
	return 1
}

// crunch is a microsecond or two of independent steps.
func crunch(seed uint64) uint64 {
	a, b, c, d, e, f := seed, seed+1, seed+2, seed+3, seed+4, seed+5
	for i := range uint64(1500) {
		a, b, c, d, e, f = a+i, b^i, c-i, d+i>>1, e^i>>2, f+i&7
	}
	return a + b + c + d + e + f
}
