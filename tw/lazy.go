package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// lazyCancel leaves an undone event's messages standing until the event runs
// again, and cancels only those that it does not repeat.
//
// The messages stay with their event. That event is pending and precedes them,
// so GVT covers them, and none is left behind when an LP goes idle.
type lazyCancel[S, M any] struct {
	holders int // pending events that hold messages
	sends   []event.Send[M]
}

func (l *lazyCancel[S, M]) hold(w *worker[S, M], r *record[S, M]) {
	held := w.history.take(w.p)
	held.sent = append(held.sent, r.sent...)
	r.event.Body.held = held
	l.holders++
}

// giveUp marks all that e holds to be cancelled.
func (l *lazyCancel[S, M]) giveUp(w *worker[S, M], e *buffer[S, M]) {
	w.toCancel = append(w.toCancel, e.Body.held.sent...)
	l.drop(w, e)
}

func (l *lazyCancel[S, M]) drop(w *worker[S, M], e *buffer[S, M]) {
	w.history.release(e.Body.held)
	e.Body.held = nil
	l.holders--
}

// resend sends the messages of an event that has run again. An ID follows from
// the position among the sends, so only equal positions can match.
func (l *lazyCancel[S, M]) resend(w *worker[S, M], r *record[S, M]) {
	// Cancelling may coast another LP forward, which reuses the frame.
	l.sends = append(l.sends[:0], w.part.Frame.Sends...)
	for range l.sends {
		r.sent = append(r.sent, sent[S, M]{})
	}
	for i, old := range r.event.Body.held.sent {
		w.p.Do(platform.OpCancel)
		w.p.Read(old.event.Addr, w.engine.world.EventSize)
		if i < len(l.sends) && w.isSame(old.event, &l.sends[i]) {
			r.sent[i] = old
			w.part.Reused++
		} else {
			w.toCancel = append(w.toCancel, old)
		}
	}
	l.drop(w, r.event)
	w.cancelMessages() // first, so that no receiver ever holds two events of one ID
	for i := range l.sends {
		if r.sent[i].event == nil {
			r.sent[i] = w.send(&l.sends[i])
		}
	}
}

func (w *worker[S, M]) isSame(e *buffer[S, M], s *event.Send[M]) bool {
	return e.Key == s.Key && e.LP == s.To && e.Body.irrevocable == s.Irrevocable &&
		w.engine.world.Messages.Equal(&e.Body.message, &s.Message)
}
