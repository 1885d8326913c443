package platform

import (
	"testing"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// Each of these would last a whole tick if it waited for the clock. The bounds say only
// that it does not, and that it does spin; they leave room for a busy host and the race detector.
func TestShortWorkAndWaitsDoNotLastATick(t *testing.T) {
	const tick, length, turns = units.Millisecond, 10 * units.Microsecond, 500
	defer clock.Simulate(tick)()
	for name, turn := range map[string]func(*Proc){
		"work":   func(p *Proc) { p.Work(UsefulWork, units.Work{Time: length}) },
		"a wait": func(p *Proc) { p.WaitUntil(p.Now()+length, Idle, "its turn", func() bool { return false }) },
	} {
		fastest := Never
		for try := 0; try < 10 && fastest > tick/3; try++ {
			p, began := NewNative(1).Procs[0], clock.Now()
			for range turns {
				turn(p)
			}
			fastest = min(fastest, clock.Since(began)/turns)
		}
		if fastest < length/10 || fastest > tick/3 {
			t.Errorf("%s of %v takes %v", name, length, fastest)
		}
	}
}

func TestAThreadsTimeStaysWithinATickOfTheClock(t *testing.T) {
	const tick = 100 * units.Microsecond
	defer clock.Simulate(tick)()
	s := newStopwatch()
	s.turn *= 4 // as if the core had become much faster since its loop was timed
	var last units.Duration
	between := 0
	for range 2000 {
		s.spinFor(7 * units.Microsecond)
		before, now, after := clock.Since(s.started), s.now(), clock.Since(s.started)
		if now < max(last, before) || now >= after+tick {
			t.Fatalf("after %v it shows %v, with the clock at %v to %v", last, now, before, after)
		}
		if last = now; now%tick != 0 {
			between++
		}
	}
	if between == 0 {
		t.Error("it stands still between ticks")
	}
}
