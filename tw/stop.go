package tw

import "github.com/twemu/twemu/internal/engine/event"

// stop acts on a handler that has stopped the run. Like an irrevocable event it must wait
// until it is safe. From then on its processor holds GVT there, and says so in the next round.
func (w *worker[S, M]) stop(r *record[S, M], u *unit[S, M]) obstacle {
	e := r.event
	if w.isSafe(e) {
		w.part.StopAt(&e.Key)
		return runStopped
	}
	w.abandon(r)
	w.setAside(e, u)
	return mayStop
}

// undoBeyond takes back all that followed a stop. Nobody will look at the messages again.
func (w *worker[S, M]) undoBeyond(stop *event.Key) {
	for _, r := range w.history.log {
		if r.event != nil && stop.Before(&r.event.Key) {
			w.rollBack(w.unitOf(r.event), stop, nil)
		}
	}
}
