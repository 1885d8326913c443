package cmb

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/gvt"
)

// reducing is a processor's use of GVT. Even with the setting off, a few rounds
// do what null messages cannot: end the run, cross a stretch without events or
// lookahead, and keep a source from flooding a slow receiver.
type reducing struct {
	gvt       event.Key
	fruitless int // turns without an event since the latest verdict
	farewells int // verdicts since this processor finished

	markedAt   event.Time // its earliest time when it had sent
	markedSent int64      // this many events
}

// floodLimit is how many events a processor may send beyond a time that GVT has yet to reach.
const floodLimit = 4096

func (w *worker[S, M]) advance(v *gvt.Verdict) {
	w.gvt, w.horizon, w.fruitless = v.Min, max(w.horizon, v.Min.Time), 0
	if w.farewells > 0 {
		w.farewells++
	}
	if w.p.ID == 0 {
		w.GVTRounds++
	}
}

func (w *worker[S, M]) isFlooding() bool {
	return w.Messages-w.markedSent >= floodLimit && w.gvt.Time < w.markedAt
}

func (w *worker[S, M]) needsGVT(earliest event.Time, ran int, blocked bool) bool {
	if earliest >= w.World.End {
		// The two verdicts after finishing may still count its last events; a third cannot.
		w.farewells = max(w.farewells, 1)
		return w.farewells <= 3
	}
	if w.Messages-w.markedSent >= floodLimit/2 {
		if w.gvt.Time < w.markedAt {
			return true
		}
		w.markedAt, w.markedSent = earliest, w.Messages
	}
	if w.fruitless++; ran > 0 {
		w.fruitless = 0
	}
	patience := 64 * (len(w.in) + 3)
	return blocked && (w.GVT || w.fruitless > patience || earliest+w.leastLookahead == earliest)
}
