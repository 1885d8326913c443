package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// rollBackFor rolls u back if e is a straggler there, and reports whether it was.
func (w *worker[S, M]) rollBackFor(e *buffer[S, M], u *unit[S, M]) bool {
	if !u.isPast(&e.Key) {
		return false
	}
	w.rollBack(u, &e.Key, nil)
	w.cancelMessages()
	return true
}

func (u *unit[S, M]) isPast(key *event.Key) bool {
	return u.depth > 0 && key.Before(&u.last.event.Key)
}

// rollBack undoes the events of u that follow key, and victim too if there is
// one; there must be something to undo. The caller goes on to cancelMessages.
func (w *worker[S, M]) rollBack(u *unit[S, M], key *event.Key, victim *buffer[S, M]) {
	if w.ranking != nil {
		w.ranking.begin()
	}
	w.p.Do(platform.OpRollback)
	undoneBefore := w.part.RolledBack
	var r *record[S, M]
	for u.isPast(key) || victim != nil && victim.Body.status == processed {
		r = u.last
		u.last = r.previous
		u.depth--
		w.undo(r)
	}
	if u.time = w.gvt.Time; u.depth > 0 {
		u.time = u.last.time
	}
	if w.saver != nil {
		w.saver.restore(r, u)
	}
	if w.part.RolledBack > undoneBefore {
		w.part.Rollbacks++
	}
	if w.ranking != nil {
		w.ranking.rolledBack(int(w.unitIndex(r.index)), u.time)
	}
	if w.elastic != nil {
		w.elastic.cutShort()
	}
}

// undo makes the event of r pending again.
func (w *worker[S, M]) undo(r *record[S, M]) {
	e := r.event
	w.p.Do(platform.OpUndo)
	w.p.Read(r.addr, w.history.size)
	w.p.Write(e.Addr, w.engine.world.EventSize)
	w.undoState(r)
	if r.counts {
		w.part.RolledBack++
		w.part.UndoneSeconds += r.work.Seconds()
		w.p.Rebook(platform.WastedWork, r.work)
		if observer := w.engine.world.Observer; observer != nil {
			observer.Undone(w.p.ID, e.Key)
		}
	}
	if w.lazy != nil && len(r.sent) > 0 {
		w.lazy.hold(w, r)
	} else {
		w.toCancel = append(w.toCancel, r.sent...)
	}
	r.event, e.Body.status = nil, pending
	w.history.live--
	w.pending.Push(e)
}

func (w *worker[S, M]) undoState(r *record[S, M]) {
	if w.saver == nil {
		w.restoreLP(r)
	} else {
		w.saver.undo(r)
	}
}

// abandon takes back a handler call whose effects have not been applied.
func (w *worker[S, M]) abandon(r *record[S, M]) {
	w.undoState(r)
	if w.saver != nil {
		w.saver.restore(r, w.unitOf(r.event))
	}
	w.history.release(r)
}

// cancelMessages cancels messages until the cascade on this processor has died
// out. It takes the oldest first, which spares the receiver repeated rollbacks.
func (w *worker[S, M]) cancelMessages() {
	for len(w.toCancel) > 0 {
		s := w.toCancel[len(w.toCancel)-1]
		w.toCancel = w.toCancel[:len(w.toCancel)-1]
		w.p.Do(platform.OpCancel)
		if int(s.to) == w.p.ID {
			w.annihilate(s.event)
			continue
		}
		w.part.NoteSent(int(s.to), &s.event.Key, true)
		// Counting it as earlier than its event keeps GVT from declaring that safe.
		key := s.event.Key.JustBefore()
		w.transport.cancel(s, w.agent.Sent(&key))
	}
}

// annihilate removes e as if it had never been sent. The caller goes on to cancelMessages.
func (w *worker[S, M]) annihilate(e *buffer[S, M]) {
	w.p.Write(e.Addr, w.engine.world.EventSize)
	switch e.Body.status {
	case processed:
		w.rollBack(w.unitOf(e), &e.Key, e)
	case deferred:
		w.unblock()
	case late:
		w.late.remove(e)
		w.buffers.free(e)
		return
	case pending:
	}
	w.pending.Remove(e)
	if e.Body.held != nil {
		w.lazy.giveUp(w, e)
	}
	w.buffers.free(e)
}
