// Package sharedcore tells whether a thread has its core to itself. On a shared host
// a stranger may run on the core's other hardware thread for seconds at a time. That
// slows everything alike, by half or more, so repeating a measurement does not reveal it.
package sharedcore

import (
	"math"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// Probe compares the core with the best that it has seen. The zero value is ready.
type Probe struct {
	fastest units.Duration
	sink    uint64
}

// Check takes a few microseconds. With a clock too coarse for that, every check passes.
func (p *Probe) Check() units.Duration {
	const coarse = 200 * units.Nanosecond
	took := units.Duration(math.MaxInt64)
	for range 2 { // in case of an interruption
		began := clock.Now()
		p.sink = crunch(p.sink)
		took = min(took, clock.Since(began))
	}
	if clock.Resolution() > coarse {
		took = 1
	}
	if p.fastest == 0 || took < p.fastest {
		p.fastest = took
	}
	return took
}

// WasShared judges a check by all that have been made, later ones too. On a core of
// its own crunch varies by a sixth, and on a shared one it takes a third longer at least.
func (p *Probe) WasShared(check units.Duration) bool { return float64(check) > 1.22*float64(p.fastest) }

// IsShared makes up to so many checks. A stranger pauses for microseconds at a
// time, so it takes several in a row to show that it has gone.
func (p *Probe) IsShared(checks int) bool {
	const spikes = 8 // one check in so many may fail for another reason
	for n, failed := 0, 0; n < checks; n++ {
		if p.WasShared(p.Check()) {
			if failed++; failed > checks/spikes {
				return true
			}
		}
	}
	return false
}

// crunch is independent steps that fill the core.
func crunch(seed uint64) uint64 {
	a, b, c, d, e, f := seed, seed+1, seed+2, seed+3, seed+4, seed+5
	for i := range uint64(1500) {
		a, b, c, d, e, f = a+i, b^i, c-i, d+i>>1, e^i>>2, f+i&7
	}
	return a + b + c + d + e + f
}
