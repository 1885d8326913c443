package platform

import (
	"sync"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// coarseTick is the resolution above which the clock alone cannot end a short
// piece of work or a short wait on time.
const coarseTick = 250 * units.Nanosecond

// stopwatch is a thread's view of the host's clock. Between the ticks of a coarse
// clock it advances by the busy loops that the thread has run, whose speed is known.
// So it never goes back, and is always within a tick of the clock.
type stopwatch struct {
	started units.Duration // a reading of the clock
	tick    units.Duration // zero unless the clock is coarse
	turn    float64        // the picoseconds of a turn of the busy loop, if it is coarse
	shown   units.Duration // what now last returned
	counted units.Duration // known to have passed since then
	sink    uint64         // keeps the busy loop from being optimised away
}

func newStopwatch() stopwatch {
	var s stopwatch
	if tick := clock.Resolution(); tick > coarseTick {
		s.tick, s.turn = tick, turnTime()
	}
	s.start(clock.Now())
	return s
}

func (s *stopwatch) start(at units.Duration) { s.started, s.shown, s.counted = at, 0, 0 }

func (s *stopwatch) coarse() bool { return s.tick > 0 }

func (s *stopwatch) now() units.Duration {
	now := clock.Since(s.started)
	if !s.coarse() {
		return now
	}
	s.shown = max(s.shown, min(max(s.shown+s.counted, now), now+s.tick-1))
	s.counted = 0
	return s.shown
}

// spinFor runs the busy loop for d without reading the clock, which must be coarse.
func (s *stopwatch) spinFor(d units.Duration) {
	s.spin(int64(float64(d)/s.turn + 0.5))
	s.counted += d
}

// spin is out of line so that the loop that is timed is the very loop that is used.
//
//go:noinline
func (s *stopwatch) spin(turns int64) {
	x := s.sink
	for i := turns; i > 0; i-- {
		x = x*3 + uint64(i)
	}
	s.sink = x
}

// turnTime takes the fastest of several timings, since other programs only ever add time.
var turnTime = sync.OnceValue(func() float64 {
	const timings, turns = 9, 1 << 15
	var s stopwatch
	fastest := Never
	for range timings {
		fastest = min(fastest, clock.Time(func() { s.spin(turns) }))
	}
	return float64(fastest) / turns
})

// burn is the busy loop that stands for a model's stated work.
func (p *Proc) burn(w units.Work) units.Duration {
	const instructionsPerTurn, turnsPerCheck, timePerCheck = 4, 1 << 20, units.Millisecond
	const fewestTicks = 50 // by which the clock times work to within 2%
	s := &p.thread.stopwatch
	for left := w.Instructions / instructionsPerTurn; left > 0; left -= turnsPerCheck {
		s.spin(min(left, turnsPerCheck))
		p.StopIfAsked()
	}
	switch {
	case w.Time <= 0:
	case w.Time < fewestTicks*s.tick:
		for left := w.Time; left > 0; left -= timePerCheck {
			s.spinFor(min(left, timePerCheck))
			p.StopIfAsked()
		}
	default:
		for began := s.now(); s.now()-began < w.Time; {
			p.StopIfAsked()
		}
	}
	return p.Estimate(w)
}

// ShortestInterval returns the least difference between two values of Now that is
// long enough to judge a speed by. It is zero on an emulated machine.
func (p *Proc) ShortestInterval() units.Duration {
	if p.meter != nil {
		return 0
	}
	return clock.Shortest()
}
