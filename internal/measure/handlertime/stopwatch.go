package handlertime

import (
	"runtime"

	"github.com/twemu/twemu/internal/measure/intercept"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// stopwatch times calls one by one. An interruption looks like a heavy event, but
// only a heavy event is heavy again when it is undone and repeated.
type stopwatch struct {
	subject intercept.Subject
	reading units.Duration // what the clock adds to an interval
	// longest, if set, is the time beyond which a call is not repeated.
	longest      units.Duration
	beforeRepeat func()
}

func newStopwatch(s intercept.Subject) stopwatch {
	const samples, readings = 50, 20
	least := units.Second
	for range samples {
		began := clock.Now()
		for range readings - 1 {
			clock.Now()
		}
		least = min(least, clock.Since(began)/readings)
	}
	return stopwatch{subject: s, reading: least, beforeRepeat: func() {}}
}

const (
	// A repeat finds its data in the caches, so a first call may truly be this much slower.
	coldFactor = 4
	// But it has lost its core if it took this much more.
	timeSlice = 300 * units.Microsecond
)

// time handles the event under way, and returns how long that takes.
func (w *stopwatch) time() units.Duration {
	undoable := w.subject.Save()
	first := w.once()
	if first < heavyFrom || !undoable || w.longest > 0 && first > w.longest {
		return first
	}
	w.beforeRepeat()
	w.subject.Undo()
	again := w.again(first)
	if first > coldFactor*again || first > again+timeSlice {
		return again
	}
	return first
}

func (w *stopwatch) once() units.Duration {
	began := clock.Now()
	w.subject.Handle()
	return max(clock.Since(began)-w.reading, 0)
}

// again times a long call by the thread's own clock, since it may well be interrupted too.
func (w *stopwatch) again(first units.Duration) units.Duration {
	const long = 50 * units.Microsecond
	if first < long {
		return w.once()
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	before, known := threadTime()
	took := w.once()
	after, _ := threadTime()
	// A call that hardly computes, and yet is long both times, waits for something of its own.
	if running := after - before; known && (running > took/16 || took < first/4) {
		return min(took, running)
	}
	return took
}
