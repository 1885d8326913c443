package ctw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
)

// lbts is the lower bound on timestamps, which all processors agree on between two iterations.
type lbts struct {
	first       event.Key  // of all pending events
	ceiling     event.Time // global: the earliest that any can affect another processor
	second      event.Time // the same, by any processor but the one that sets the ceiling
	unconfirmed event.Time // the earliest event that may still be under way
	// inFlight is the events sent less those received; handled, those of the last iteration.
	inFlight, handled int32
	stopped           bool // at the first event
}

const lbtsSize = 32

func emptyLBTS() lbts {
	return lbts{first: event.Last, ceiling: event.Forever, second: event.Forever, unconfirmed: event.Forever}
}

func mergeLBTS(a, b lbts) lbts {
	a.first.Lower(&b.first)
	second := min(max(a.ceiling, b.ceiling), a.second, b.second)
	return lbts{a.first, min(a.ceiling, b.ceiling), second, min(a.unconfirmed, b.unconfirmed), a.inFlight + b.inFlight, a.handled + b.handled, a.stopped || b.stopped}
}

// exchange is how processors meet between iterations.
type exchange[M any] struct {
	mail      platform.Mail[event.Send[M]]
	reduction platform.Reduction[lbts]
	// instant says that mail has arrived once it is sent, as on shared memory.
	instant bool
}

func newExchange[S, M any](world *kernel.World[S, M]) exchange[M] {
	m := world.Machine
	mail := platform.NewMail(m, func(s *event.Send[M]) platform.Size {
		return platform.Size{Held: world.WireSize, Payload: world.Payload(&s.Message)}
	})
	return exchange[M]{mail, platform.NewReduction(m, lbtsSize, mergeLBTS), m.SharesMemory()}
}

// worker is the algorithm on one processor.
type worker[S, M any] struct {
	_      [128]byte // keeps other threads' data off these cache lines
	part   *kernel.Partition[S, M]
	runner *safeloop.Runner[S, M]
	Settings
	exchange[M]
	p       *platform.Proc
	windows windows[M]
	outbox  platform.Outbox[event.Send[M]]
	// own is its share of the next LBTS, and sent the part of that for its events that may be under way.
	own, sent lbts
	inFlight  int32 // may wrap around: only the sum over all processors matters
	// leadOf gives the least lookahead from each processor to another, for global and processors.
	leadOf []event.Time
	bound  event.Key     // of the window under way, for those
	heldBy *kernel.Limit // what cut this iteration short, if anything
	// inBatches says that events leave as soon as they can, and that the LBTS has a reduction apart from their count.
	inBatches bool
	_         [128]byte
}

func (w *worker[S, M]) loop() {
	var all lbts // declared once, since it escapes
	for w.own, w.sent = emptyLBTS(), emptyLBTS(); ; {
		w.p.StopIfAsked()
		if w.heldBy == nil {
			all = w.meet()
		} else {
			all = w.meetEarly()
		}
		w.runner.Advance(&all.first)
		if w.part.Settle(all.first); all.first.Time >= w.part.World.End || all.stopped {
			if all.first != event.Last {
				w.part.Leave(1)
			}
			return
		}
		if w.p.ID == 0 {
			w.part.Iterations++
		}
		before := w.part.Processed
		w.runner.MostPayload = w.part.PayloadLoad() + kernel.MostPayloadAhead
		w.own = emptyLBTS()
		w.windows.run(&all)
		w.own.handled = int32(w.part.Processed - before)
	}
}

// meetEarly is meet after an iteration that a limit has cut short.
func (w *worker[S, M]) meetEarly() lbts {
	began := w.p.Now()
	all := w.meet()
	w.part.HeldBack(w.heldBy, w.p.Now()-began)
	w.heldBy = nil
	return all
}

// meet ends an iteration. When it returns, every event sent has been filed; or, under a
// global ceiling, every one that lies below it, which often spares a second reduction.
func (w *worker[S, M]) meet() lbts {
	w.outbox.Flush(w.p)
	w.windows.contribute(&w.own)
	w.own = mergeLBTS(w.own, w.sent)
	if stop, stopped := w.part.HasStopped(); stopped {
		w.own.first, w.own.stopped = stop, true
	}
	for {
		if !w.instant {
			w.receive()
		}
		w.own.inFlight = w.inFlight
		all := w.reduction.Combine(w.p, w.own)
		if w.instant {
			w.receive()
		}
		if w.instant || all.inFlight == 0 {
			if w.sent = emptyLBTS(); w.inBatches && !w.instant {
				w.reduction.Combine(w.p, w.own)
			}
			return all
		}
		if w.leadOf != nil && all.unconfirmed > w.furthest(&all) && !all.stopped {
			return all
		}
	}
}

func (w *worker[S, M]) send(to int, s *event.Send[M]) {
	if w.inBatches {
		w.outbox.Post(w.p, to, *s)
	} else {
		w.outbox.Add(to, *s)
	}
	w.inFlight++
	w.sent.first.Lower(&s.Key)
	if w.leadOf != nil {
		echo := s.Key.Time + w.leadOf[to]
		if echo < w.sent.ceiling || s.Key.Time < w.sent.unconfirmed { // seldom, and min is slow
			w.sent.ceiling, w.sent.unconfirmed = min(w.sent.ceiling, echo), min(w.sent.unconfirmed, s.Key.Time)
			w.sent.second = w.sent.ceiling
		}
		if echo <= w.bound.Time {
			w.bound = event.Key{Time: echo}
		}
	}
}

func (w *worker[S, M]) receive() {
	arrived := w.mail.Receive(w.p)
	for i := range arrived {
		w.windows.file(&arrived[i])
	}
	w.inFlight -= int32(len(arrived))
}

// outerLimit is where every window ends at the latest.
func (w *worker[S, M]) outerLimit(all *lbts) event.Time {
	if w.Lag > 0 {
		return min(w.part.World.End, all.first.Time+w.Lag)
	}
	return w.part.World.End
}

// boundAt returns the key before which a window that ends at the given time
// admits events. The first event of all is safe even if rounding, or a link
// without lookahead, has closed its window.
func boundAt(end event.Time, all *lbts) event.Key {
	if end > all.first.Time {
		return event.Key{Time: end}
	}
	return all.first.JustAfter()
}

// mostPerWindow keeps even a boundless window from holding up progress reports
// and interrupts. What is left over runs in the next iteration.
const mostPerWindow = 1 << 16
