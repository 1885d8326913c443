package tw

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
)

// throttle bounds how far a processor runs ahead of GVT, in time and in events.
type throttle struct {
	limit   event.Time // events from this time on wait
	allowed int        // uncommitted events at which it waits
	// most bounds allowed under every setting, and with it the memory of a run.
	most int
	// least is how far the memory throttle may lower allowed.
	least int
	// These describe most, and the quota of buffers.
	eventLimit, bufferLimit *kernel.Limit

	lead    *float64   // the moving window, if there is one
	barrier event.Time // the time barrier
	period  int        // events after which it asks for GVT
	logged  int        // the length of the log after the latest fossil collection

	// Beyond payloadLimit, events from payloadBarrier on wait until GVT has come there.
	payloadLimit   int64
	payloadBarrier event.Time

	processed, undone int64 // the counts when the memory throttle last adapted
}

func (w *worker[S, M]) initThrottle() {
	// Collecting often lets buffers and records be reused while they are cached,
	// but a round takes a few looks at the mail.
	const shortestPeriod, batchesPerPeriod = 96, 3
	t, en := &w.throttle, w.engine
	perEvent := en.world.LPSize + en.world.LargestKind
	if w.saver != nil {
		perEvent += w.saver.bytesPerEvent()
	}
	t.most, t.eventLimit = en.mostUncommitted(w.p, len(en.world.Parts), perEvent)
	t.bufferLimit, t.payloadLimit, t.payloadBarrier = en.bufferLimit(), kernel.MostPayloadAhead, event.Forever
	t.period = min(t.most/3, max(shortestPeriod, batchesPerPeriod*kernel.UsualBatch(w.p, en.Batch, w.part.StartedWith)))
	if w.p.Packs() && !w.p.SharesMemory() { // each hop of the token is a packet of its own
		t.period = min(t.most/2, 3*t.period)
	}
	if !en.GVTPeriod.Auto {
		t.period = en.GVTPeriod.Value
	}
	if t.allowed = t.most; en.Optimism == "memory" {
		// With less room than a round of GVT takes to free, it would only wait for the token.
		const perStop = 8
		if t.least = 4; en.GVT == "ring" {
			t.least = min(t.most, perStop*len(en.world.Parts))
		}
		t.allowed = min(t.most, max(w.part.StartedWith, 32, t.least))
	}
	if en.Optimism == "window" {
		t.lead = w.tuning.add("lead", en.lead().Auto, float64(en.lead().Value), leadKnob)
	}
	w.setLimit()
}

func (w *worker[S, M]) adjustThrottle() {
	t := &w.throttle
	if w.engine.Optimism == "memory" {
		t.adapt(w.part.Processed, w.part.RolledBack)
	}
	// Events far in the future can fill the allowance, and GVT will never free it.
	if w.history.live > t.allowed*3/4 && w.next() == w.gvt {
		w.cancelBack(t.allowed / 2)
	}
	t.logged = len(w.history.log)
	w.setLimit()
	if w.shortage.starvedRounds > 0 || w.wouldThrash() {
		t.limit = event.First.Time
	}
}

// adapt is Ferscha's memory throttle: it allows fewer events while many are
// being undone, and more again while few are.
func (t *throttle) adapt(processed, undone int64) {
	const sample = 32
	switch {
	case processed-t.processed < sample:
		return
	case 3*(undone-t.undone) > processed-t.processed:
		t.allowed = max(t.allowed*3/4, t.least)
	default:
		t.allowed = min(t.allowed+t.allowed/4+1, t.most)
	}
	t.processed, t.undone = processed, undone
}

func (w *worker[S, M]) setLimit() {
	t, en, committed := &w.throttle, w.engine, max(w.gvt.Time, 0)
	if committed >= t.payloadBarrier {
		t.payloadLimit, t.payloadBarrier = w.part.PayloadLoad()+kernel.MostPayloadAhead, event.Forever
	}
	t.barrier = t.payloadBarrier
	if period := en.Barrier; period > 0 {
		t.barrier = min(t.barrier, event.Time(math.Floor(float64(committed/period))+1)*period)
	}
	if en.world.Model.Barrier != nil {
		t.barrier = min(t.barrier, en.world.Model.Barrier(committed))
	}
	if t.limit = t.barrier; t.lead != nil {
		// The window includes its far end, so that even one of no width admits ties.
		t.limit = min(t.limit, event.Time(math.Nextafter(float64(committed)+*t.lead, math.Inf(1))))
	}
}

// holdPayloads sets a barrier at the event under way.
func (w *worker[S, M]) holdPayloads() {
	t, now := &w.throttle, w.part.Frame.Key.Time
	t.payloadLimit, t.payloadBarrier = math.MaxInt64, now
	t.barrier, t.limit = min(t.barrier, now), min(t.limit, now)
}

// headroom returns how many more events this processor can handle before it must wait.
func (w *worker[S, M]) headroom() int {
	room := w.throttle.allowed - w.history.live
	if w.buffers.limited {
		room = int(min(int64(room), w.buffers.available(w.p.ID)))
	}
	return max(room, 0)
}

// wouldThrash reports whether fossil collection freed so little that running on
// would only call for it again at once (Das et al., section 3.4).
func (w *worker[S, M]) wouldThrash() bool {
	w.buffers.settle()
	room := float64(w.headroom())
	return w.engine.clocks != nil && room < w.engine.BlockBelow*(room+float64(w.history.live))
}

// wantsGVT asks early, so that the answer comes before the processor has to wait for it.
func (w *worker[S, M]) wantsGVT() bool {
	if w.agent.Blocking != nil {
		return false // its rounds come by turns
	}
	t := &w.throttle
	recent := len(w.history.log) - t.logged
	if recent >= t.period || recent > w.headroom() {
		return true
	}
	return t.lead != nil && float64(w.next().Time-w.gvt.Time) > *t.lead/2
}

// holdBack says what keeps e, which is not safe, from running now.
func (w *worker[S, M]) holdBack(e *buffer[S, M], ran int) obstacle {
	switch t := &w.throttle; {
	case t.limit == event.First.Time || w.history.live >= t.allowed:
		return noRoom
	case e.Key.Time >= t.limit:
		return tooEarly
	case ran > 0 || w.elastic.delays(e.Key.Time): // each event gets a fresh look
		return elasticDelay
	}
	return none
}
