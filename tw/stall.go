package tw

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// obstacle is why a processor cannot handle an event.
type obstacle uint8

const (
	none obstacle = iota
	noEvent
	noBuffers
	noRoom
	tooEarly
	elasticDelay
	mayStop
	runStopped
)

var waitsFor = [...]string{
	noEvent: "an event", noBuffers: "event buffers", noRoom: "fossil collection",
	tooEarly: "GVT to move its window", elasticDelay: "its elastic delay", runStopped: "the others to learn that the run has stopped",
}

// watch is what a stalled processor looks out for, besides mail and GVT.
type watch struct {
	laggard *platform.Word // the clock of a processor that has yet to reach target
	target  event.Time
	cursor  int // where the search for a laggard goes on
	shown   event.Time
	ready   func() bool
}

// showClock publishes this processor's next time for others to snoop on.
func (w *worker[S, M]) showClock() {
	if w.engine.clocks == nil {
		return
	}
	if now := w.next().Time; now != w.watch.shown {
		w.watch.shown = now
		w.engine.clocks[w.p.ID].Store(w.p, math.Float64bits(float64(now)))
	}
}

// stall waits until there is reason to look again, and asks for GVT if it helps.
func (w *worker[S, M]) stall(why obstacle) {
	if w.agent.Blocking != nil { // it waits in the round
		if w.heldBy = w.limitBehind(why); why != elasticDelay && why != noEvent {
			w.agent.Request()
		}
		return
	}
	deadline, next := platform.Never, w.next().Time
	blocked := next < w.engine.world.End
	w.watch.laggard = nil
	switch {
	case why == runStopped:
		w.agent.Request()
	case why == elasticDelay:
		deadline = w.elastic.deadline
	case !blocked && w.p.ID != 0: // processor 0 looks out for the end of the run
	case !w.findLaggard(min(next, w.helpfulGVT(why, next))):
		w.agent.Request()
	}
	limit := w.limitBehind(why)
	waited := w.p.WaitUntil(deadline, platform.Idle, waitsFor[why], w.watch.ready)
	if blocked {
		w.part.BlockedSeconds += waited.Seconds()
	}
	if limit != nil {
		w.part.HeldBack(limit, waited)
	}
}

// helpfulGVT estimates how far GVT must come for this processor to go on.
func (w *worker[S, M]) helpfulGVT(why obstacle, next event.Time) event.Time {
	t, committed := &w.throttle, max(w.gvt.Time, 0)
	switch {
	case why == noEvent:
		return w.engine.world.End
	case w.shortage.starvedRounds > 0:
		return committed
	case why == tooEarly && t.limit == t.barrier:
		return t.barrier
	case why == tooEarly:
		return next - event.Time(*t.lead/2)
	}
	// As in GTW, the uncommitted events are taken to be spread evenly over time.
	return committed + event.Time(float64(next-committed)*w.engine.ResumeAt)
}

// findLaggard snoops on the other processors' clocks for one that is before
// target, in which case a GVT round would be in vain. The processor with the
// earliest clock never finds one, so somebody always asks.
func (w *worker[S, M]) findLaggard(target event.Time) bool {
	clocks, watch := w.engine.clocks, &w.watch
	for range clocks {
		clock := clocks[watch.cursor]
		if watch.cursor != w.p.ID && timeOf(clock.Load(w.p)) < target {
			watch.laggard, watch.target = clock, target
			return true
		}
		watch.cursor = (watch.cursor + 1) % len(clocks)
	}
	return false
}

func timeOf(bits uint64) event.Time { return event.Time(math.Float64frombits(bits)) }

func (w *worker[S, M]) hasNews() bool {
	return w.transport.peek() || w.agent.Peek() || w.elastic != nil && w.elastic.peek() || w.ranking != nil && w.ranking.peek() ||
		w.watch.laggard != nil && timeOf(w.watch.laggard.Peek(w.p)) >= w.watch.target
}
