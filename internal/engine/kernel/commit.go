package kernel

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// MostEventsAtOneTime is the number of successive zero-delay events at one time
// after which a model is taken never to advance.
const MostEventsAtOneTime = 10_000_000

type stall struct {
	time   event.Time
	events int
}

// Effects is what an event leaves for the outside world, if anyone listens.
type Effects[M any] struct {
	outputs []M
	sends   int
	work    units.Work
}

// Listening reports whether committed events must be given to [Partition.Publish].
func (pt *Partition[S, M]) Listening() bool { return pt.World.listening }

// Effects returns those of the latest handler.
func (pt *Partition[S, M]) Effects() Effects[M] {
	return Effects[M]{slices.Clone(pt.Frame.Outputs), len(pt.Frame.Sends), pt.work()}
}

// Commit counts an event that can no longer be undone.
func (pt *Partition[S, M]) Commit(key *event.Key, lp event.LP) {
	if pt.Committed++; key.Time > pt.ending.latest {
		pt.ending.latest = key.Time
	} else if key.Depth > 0 {
		pt.watchForStall(key.Time, lp)
	}
}

func (pt *Partition[S, M]) watchForStall(now event.Time, lp event.LP) {
	if pt.World.Model.Priority != nil { // which bounds every chain, and fills every Depth
		return
	}
	if now != pt.stall.time {
		pt.stall = stall{time: now}
	}
	if pt.stall.events++; pt.stall.events > MostEventsAtOneTime {
		pt.Proc.Fail(fmt.Errorf("simulated time does not advance: %d events in a row had no delay at time %v, the last at LP %d; give some event in that cycle a delay large enough to change the clock",
			MostEventsAtOneTime, now, lp))
	}
}

// Publish queues a committed event's effects until the next Settle.
func (pt *Partition[S, M]) Publish(key *event.Key, lp event.LP, effects Effects[M]) {
	if len(effects.outputs) > 0 || pt.World.Record != nil {
		pt.committed = append(pt.committed, committed[M]{Committed{*key, lp, effects.sends, effects.work}, effects.outputs, false})
	}
}

// Settle declares that this processor has committed all its events before horizon.
func (pt *Partition[S, M]) Settle(horizon event.Key) {
	w, p := pt.World, pt.Proc
	if pt.gauge.settled = horizon.Time; pt.gauge.asked.Load() {
		pt.reportProgress()
	}
	if w.Marks != nil {
		pt.passMarks(min(horizon.Time, math.MaxFloat64)) // it may have no event left, and yet not be done
	}
	if w.Observer != nil {
		w.Observer.Settled(p.ID, min(horizon.Time, w.End), p.Now())
	}
	if w.relay != nil {
		w.relay.settle(p.ID, horizon, pt.committed)
	} else if w.merger != nil {
		if err := w.merger.accept(p.ID, horizon, pt.committed); err != nil {
			p.Fail(err)
		}
	}
	pt.committed = pt.committed[:0]
}
