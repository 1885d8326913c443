package cmb

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

// gvtState is a processor's use of GVT. Even with the setting off, a few rounds
// do what null messages cannot: end the run, cross a stretch without events or
// lookahead, and keep a source from flooding a slow receiver.
type gvtState struct {
	gvt            event.Key
	idleTurns      int // turns without an event since the latest GVT round
	roundsSinceEnd int // GVT rounds since this processor finished

	markedAt   event.Time // its earliest time when it had sent
	markedSent int64      // this many events
	// maxAhead is how many events it may send beyond a time that GVT has yet to reach.
	maxAhead  int64
	sendLimit kernel.Limit
	// It has waited this long at that limit since the latest round, before an event of this time.
	atLimit     units.Duration
	limitedFrom event.Time
}

func (g *gvtState) limitSending(setting *int) {
	if g.maxAhead = 4096; setting != nil {
		g.maxAhead = int64(*setting)
	}
	g.sendLimit = kernel.Limit{Setting: "protocol.max_ahead", Bound: display.Plural(int(g.maxAhead), "event") + " sent ahead of GVT"}
}

// In a model that may stop, a processor asks for GVT when it has so many tentative events, and waits at so many.
const usualTentative, mostTentative = 512, 8192

func (w *worker[S, M]) report() gvt.Report {
	if stop, stopped := w.part.HasStopped(); stopped {
		return gvt.Report{Min: stop, Stopped: true}
	}
	return gvt.Report{Min: safeloop.Next(w.pending)}
}

func (w *worker[S, M]) advance(v *gvt.Round) {
	if w.runner.Advance(&v.Min); w.part.World.Model.Stoppable {
		w.part.Settle(v.Min)
	}
	w.gvt, w.horizon, w.idleTurns = v.Min, max(w.horizon, v.Min.Time), 0
	if w.atLimit > 0 && v.Min.Time >= w.limitedFrom { // all others have caught up
		w.part.StalledAll(&w.sendLimit, w.atLimit)
	}
	if w.atLimit = 0; w.roundsSinceEnd > 0 {
		w.roundsSinceEnd++
	}
	if w.p.ID == 0 {
		w.part.GVTRounds++
	}
}

func (w *worker[S, M]) isFlooding() bool {
	return w.part.Load()-w.markedSent >= w.maxAhead && w.gvt.Time < w.markedAt
}

func (w *worker[S, M]) needsGVT(earliest event.Time, ran int, blocked bool) bool {
	if earliest >= w.part.World.End {
		// The two GVT rounds after finishing may still count its last events; a third cannot.
		w.roundsSinceEnd = max(w.roundsSinceEnd, 1)
		return w.roundsSinceEnd <= 3
	}
	if w.part.Load()-w.markedSent >= w.maxAhead/2 {
		if w.gvt.Time < w.markedAt {
			return true
		}
		w.markedAt, w.markedSent = earliest, w.part.Load()
	}
	if w.idleTurns++; ran > 0 {
		w.idleTurns = 0
	}
	patience := 64 * (len(w.in) + 3)
	return blocked && (w.GVT || w.idleTurns > patience || earliest+w.leastLookahead == earliest)
}
