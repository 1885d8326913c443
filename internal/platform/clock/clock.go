// Package clock is the host's finest monotonic clock, and knows how fine that is.
// Whatever times something natively reads it, and allows for its resolution.
package clock

import (
	"math"
	"sync"

	"github.com/twemu/twemu/units"
)

// Now returns a reading. Only the difference of two has a meaning: readings wrap
// round, and a difference is right for up to 106 days.
func Now() units.Duration {
	now := read()
	if simulatedTick > 0 {
		now -= now % simulatedTick
	}
	return now
}

// Since returns the time that has passed since a reading.
func Since(reading units.Duration) units.Duration { return Now() - reading }

// Resolution returns the least difference between two readings that differ. It is
// the clock's tick or the cost of reading it, whichever is greater.
func Resolution() units.Duration { return resolution() }

var resolution = sync.OnceValue(measureResolution)

// measureResolution takes the least of several steps, since a pre-emption lengthens one.
func measureResolution() units.Duration {
	const fewest, most, patience = 3, 100, 2 * units.Millisecond
	least, began := units.Duration(math.MaxInt64), Now()
	for steps := 0; steps < fewest || steps < most && Since(began) < patience; steps++ {
		before := Now()
		least = min(least, nextTick(before)-before)
	}
	return least
}

func nextTick(after units.Duration) units.Duration {
	for {
		if now := Now(); now != after {
			return now
		}
	}
}

// Shortest returns the shortest interval that two readings give to within 5%.
func Shortest() units.Duration { return 20 * Resolution() }

// Time returns how long a call of run takes. If one call is too short for the
// clock, it is the mean of several. They begin at a tick and end just after one, so
// the error is less than one call, and less than one tick, in all of them together.
func Time(run func()) units.Duration {
	const enough = 50 // calls or ticks, for an error of 2%
	long := enough * Resolution()
	began := nextTick(Now())
	for calls, before := units.Duration(1), began; ; calls++ {
		run()
		now := Now()
		if now-began >= long || calls >= enough && now != before {
			return (now - began) / calls
		}
		before = now
	}
}

var simulatedTick units.Duration

// Simulate makes the clock advance only in steps of tick, until restore is called.
// It is for tests, which must call both while nothing else reads the clock.
func Simulate(tick units.Duration) (restore func()) {
	usual := resolution
	simulatedTick, resolution = tick, sync.OnceValue(measureResolution)
	return func() { simulatedTick, resolution = 0, usual }
}
