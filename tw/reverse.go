package tw

import (
	"cmp"
	"slices"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// reversal is charged as reverse computation: nothing going forward, and a reverse handler for
// each event undone. A model has no such handlers, so the state is really copied, free of charge.
type reversal[S, M any] struct {
	w     *worker[S, M]
	share float64
}

func newReversal[S, M any](w *worker[S, M]) *reversal[S, M] {
	w.part.Frame.Table.LogWrites = true
	return &reversal[S, M]{w, *cmp.Or(w.engine.ReverseShare, new(0.5))}
}

func (v *reversal[S, M]) save(r *record[S, M], _ *unit[S, M]) { r.before = v.w.part.LPs[r.index] }

func (v *reversal[S, M]) handled(r *record[S, M]) {
	if v.w.engine.world.HasTables {
		r.more().writes = append(r.more().writes[:0], v.w.part.Frame.Table.Writes...)
	}
}

func (v *reversal[S, M]) undo(r *record[S, M]) {
	w, index := v.w, int(r.index)
	w.part.LPs[index] = r.before
	w.p.Write(w.part.LPAddr(index), w.engine.world.LPSize)
	if w.engine.world.HasTables {
		for _, write := range slices.Backward(r.extra.writes) {
			w.part.Table(index)[write.Index] = write.Old
			w.p.Write(w.part.WordAddr(index, write.Index), 8)
		}
	}
	w.p.Work(platform.Rollback, units.Work{Time: units.Duration(v.share * float64(r.work))})
}

func (*reversal[S, M]) restore(*record[S, M], *unit[S, M]) {}
func (*reversal[S, M]) commit(*record[S, M])               {}
func (*reversal[S, M]) bytesPerEvent() units.Bytes         { return 0 }
