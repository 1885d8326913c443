package calibrate

import (
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// sink keeps the compiler from dropping a benchmark's work.
var sink uint64

func (s *session) measureCore() error {
	const turns, stepsPerTurn, busy = 100_000, 8, 500 * units.Nanosecond
	var counter atomic.Uint64
	p := platform.NewNative(1).Procs[0]
	best, err := s.fastest(time.Second,
		timed(turns, func() { // each step needs the one before, and takes a cycle
			x, y := sink, sink+1
			for range turns {
				x += y
				y ^= x
				x += y
				y ^= x
				x += y
				y ^= x
				x += y
				y ^= x
			}
			sink = y
		}),
		instructions(p),
		timed(turns, func() {
			for range turns {
				counter.Add(1)
			}
		}),
		timed(turns/100, func() {
			for i := range units.Duration(turns / 100) { // varied, so as not to fall in step with the clock
				p.Work(platform.UsefulWork, units.Work{Time: busy + (i%101-50)*units.Nanosecond})
			}
		}))
	if err != nil {
		return err
	}
	s.Clock = units.Frequency(round(stepsPerTurn/best[0].Seconds(), 10e6))
	s.Instruction, s.Atomic = float64(best[1])/instructionsPerSample, best[2]
	s.Steps[platform.OpSpend], s.Exercised[platform.OpSpend] = float64(max(best[3]-busy, 0)), true
	return nil
}

const instructionsPerSample = 1000

// instructions times the busy loop that stands for work stated in instructions.
func instructions(p *platform.Proc) benchmark {
	const samples = 2000
	return timed(samples, func() { p.Work(platform.UsefulWork, units.Work{Instructions: samples * instructionsPerSample}) })
}
