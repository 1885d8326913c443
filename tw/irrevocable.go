package tw

import "github.com/twemu/twemu/internal/platform"

// A unit blocks at an event that must not run before it is safe: an irrevocable
// one, or one whose handler panicked. That event and the unit's later ones wait
// aside, and return to the queue at the next GVT to be looked at again.

// divert sets e aside if its unit is, or must now be, blocked. It reports false
// if e may run.
func (w *worker[S, M]) divert(e *buffer[S, M], u *unit[S, M]) bool {
	switch {
	case u.blocker != nil && e.Key.Before(&u.blocker.Key):
		w.unblock()
	case u.blocker == nil && w.isSafe(e):
		return false
	default:
		w.pending.Pop()
		w.setAside(e, u)
	}
	return true
}

func (w *worker[S, M]) setAside(e *buffer[S, M], u *unit[S, M]) {
	if u.blocker == nil {
		u.blocker = e
	}
	e.Body.status = deferred
	w.deferred = append(w.deferred, e)
	w.p.Do(platform.OpListStep)
}

func (w *worker[S, M]) unblock() {
	for _, e := range w.deferred {
		e.Body.status, w.unitOf(e).blocker = pending, nil
		w.pending.Push(e)
	}
	w.deferred = w.deferred[:0]
}

// recoverSpeculation, deferred, recovers from a handler that may have seen a state that
// never really occurs. If the event was safe, the panic is real and goes on.
func (w *worker[S, M]) recoverSpeculation() {
	r := w.running
	if r == nil || w.isSafe(r.event) {
		return
	}
	_ = recover()
	w.part.ClearFault()
	w.running = nil
	if w.saver != nil {
		w.saver.handled(r)
	}
	e := r.event
	w.abandon(r)
	w.setAside(e, w.unitOf(e))
}
