package clock

import (
	"math"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/units"
)

func TestReadingsFollowGosClock(t *testing.T) {
	const slack = 20 * units.Millisecond // Go's may be that coarse
	outer := time.Now()
	began := Now()
	time.Sleep(50 * time.Millisecond)
	got := Since(began)
	if most := units.Duration(time.Since(outer)) * units.Nanosecond; got < 50*units.Millisecond-slack || got > most+slack {
		t.Errorf("a sleep of 50ms to %v took %v", most, got)
	}
}

func TestTheResolutionIsMeasured(t *testing.T) {
	for _, tick := range []units.Duration{20 * units.Microsecond, 15625 * units.Microsecond} {
		restore := Simulate(tick)
		if got := Resolution(); got != tick {
			t.Errorf("a clock that ticks every %v has the resolution %v", tick, got)
		}
		restore()
	}
	if got := Resolution(); got <= 0 || got >= 20*units.Microsecond {
		t.Errorf("this computer's clock has the resolution %v", got)
	}
}

// The reference is the fine clock over the same calls, so a busy host moves both alike.
func TestACallShorterThanATickIsTimed(t *testing.T) {
	defer Simulate(units.Millisecond)()
	for _, length := range []units.Duration{3 * units.Microsecond, 170 * units.Microsecond, 1300 * units.Microsecond} {
		best := math.Inf(1)
		for try := 0; try < 20 && best > 0.03; try++ {
			var first, last, calls units.Duration
			got := Time(func() {
				began := read()
				if calls++; calls == 1 {
					first = began
				}
				for last = began; last-began < length; {
					last = read()
				}
			})
			best = min(best, math.Abs(float64(got*calls)/float64(last-first)-1))
		}
		if best > 0.03 {
			t.Errorf("calls of %v are timed %.0f%% wrong", length, 100*best)
		}
	}
}

func TestACountersTicksBecomeTimeHoweverLongItHasRun(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		hertz := rapid.OneOf(rapid.SampledFrom([]uint64{3_579_545, 10_000_000, 24_000_000}), rapid.Uint64Range(1e3, 5e9)).Draw(t, "hertz")
		from := rapid.Uint64Range(0, 1e8).Draw(t, "seconds so far") * hertz
		seconds := rapid.Uint64Range(0, 1000).Draw(t, "seconds")
		period := tickOf(hertz)
		got := period.times(from+seconds*hertz) - period.times(from)
		if off := got - units.Duration(seconds)*units.Second; max(off, -off) > 2*units.Nanosecond {
			t.Fatalf("%d s take %v", seconds, got)
		}
	})
}

func BenchmarkNow(b *testing.B) {
	for b.Loop() {
		Now()
	}
}
