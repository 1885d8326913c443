package tw

import "github.com/twemu/twemu/internal/engine/gvt"

// meet is this processor's part in a blocking round.
func (w *worker[S, M]) meet() *gvt.Round {
	began := w.p.Now()
	w.late.inRound = w.late.wait
	round := w.agent.Blocking.Agree(func() {
		w.transport.receive()
		w.flush()
	}, w.report)
	if w.late.inRound = false; w.heldBy != nil {
		w.part.HeldBack(w.heldBy, w.p.Now()-began)
		w.heldBy = nil
	}
	return round
}

// meetsEarly reports whether to go to a blocking round without taking the turns that are left.
func (w *worker[S, M]) meetsEarly() bool {
	next, limit := w.next().Time, w.engine.MaxOptLookahead
	return next >= w.engine.world.End || limit != nil && next-max(w.gvt.Time, 0) >= *limit
}
