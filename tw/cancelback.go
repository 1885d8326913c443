package tw

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
)

// shortage is what a processor knows of a lack of buffers.
//
// When the event at GVT finds none and fossil collection does not help, all
// processors stop, take back speculative work, and give up their free buffers.
// Once nothing speculative is left, the events still pending are the model's
// own: either they fit in the machine, and that event may overdraw its
// processor's share, or no schedule could run the model.
type shortage struct {
	starving      bool // the latest event tried found no buffers
	starved       event.Key
	starvedRounds int   // successive rounds in which the event at GVT was starved
	overdraft     bool  // the event at GVT may take buffers that are not there
	activity      int64 // changes whenever this processor does anything
}

// affords reports whether the messages of e, whose handler has just run, find buffers.
func (w *worker[S, M]) affords(e *buffer[S, M]) bool {
	b, s, needed := &w.buffers, &w.shortage, int64(len(w.part.Frame.Sends))
	enough := true
	for i := range w.part.Frame.Sends {
		to := int(w.homes[w.part.Frame.Sends[i].To].Proc)
		if missing := needed - b.available(to); missing > 0 {
			b.borrow(missing)
			enough = enough && b.available(to) >= needed
		}
	}
	s.starving = !enough && !e.Body.irrevocable && (!s.overdraft || !w.isSafe(e))
	s.starved = e.Key
	return !s.starving
}

func (w *worker[S, M]) relieveShortage(v *gvt.Round, stuck bool) {
	s := &w.shortage
	if s.starvedRounds++; !v.Starved || !stuck {
		s.starvedRounds, s.overdraft = 0, false
		w.buffers.rebalance()
		return
	}
	switch fits := v.Buffers <= w.engine.capacity(); {
	case v.Speculative > 0 && s.starvedRounds == 1:
		w.cancelBack(w.history.live / 2)
	case v.Speculative > 0:
		w.cancelBack(0)
		w.giveUpHeld()
	case fits:
		s.overdraft = true
	case !v.Active: // nothing moved, so the count is exact
		w.p.Fail(w.engine.tooFewBuffers(v.Buffers, w.gvt.Time))
	}
	w.buffers.giveBack(w.buffers.own.count())
}

// cancelBack undoes all but the earliest keep of this processor's uncommitted
// events. It is Jefferson's cancelback seen from the sender: the messages with
// the latest send times go back, and the events that sent them are undone.
func (w *worker[S, M]) cancelBack(keep int) {
	var keys []event.Key
	for _, r := range w.history.log {
		if r.event != nil {
			keys = append(keys, r.event.Key)
		}
	}
	cut := w.gvt
	if w.schedule != nil {
		w.schedule.overdue = true // or it might prefer the same events again
	}
	if keep > 0 {
		slices.SortFunc(keys, event.Compare)
		cut = keys[keep-1]
	}
	lazy := w.lazy
	w.lazy = nil // holding messages would free nothing
	for _, r := range w.history.log {
		if r.event != nil && cut.Before(&r.event.Key) {
			w.part.Cancelbacks++
			w.rollBack(w.unitOf(r.event), &cut, nil)
		}
	}
	w.lazy = lazy
	w.cancelMessages()
}

// giveUpHeld cancels every message that lazy cancellation has left standing.
func (w *worker[S, M]) giveUpHeld() {
	for w.lazy != nil && w.lazy.holders > 0 {
		var seen []*buffer[S, M]
		for w.lazy.holders > 0 {
			e := w.pending.Min()
			w.pending.Pop()
			if seen = append(seen, e); e.Body.held != nil {
				w.lazy.giveUp(w, e)
			}
		}
		for _, e := range seen {
			w.pending.Push(e)
		}
		w.cancelMessages()
	}
}
