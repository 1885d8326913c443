package tw

import "github.com/twemu/twemu/internal/engine/gvt"

// meet is this processor's part in a blocking round.
func (w *worker[S, M]) meet() *gvt.Round {
	began := w.p.Now()
	round := w.agent.Blocking.Agree(func() {
		w.transport.receive()
		w.flush()
	}, w.report)
	if w.heldBy != nil {
		w.part.HeldBack(w.heldBy, w.p.Now()-began)
		w.heldBy = nil
	}
	return round
}

// meetsEarly reports whether to go to a blocking round without taking the turns that are left.
func (w *worker[S, M]) meetsEarly() bool {
	e, limit := w.pending.Min(), w.engine.MaxOptLookahead
	return e == nil || e.Key.Time >= w.engine.world.End || limit != nil && e.Key.Time-max(w.gvt.Time, 0) >= *limit
}
