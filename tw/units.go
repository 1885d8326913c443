package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/units"
)

// unit is what rolls back as one: an LP, a group of them (a KP in ROSS), or all LPs of a processor.
type unit[S, M any] struct {
	last    *record[S, M]
	time    event.Time    // no event that it has handled is later
	depth   int           // its uncommitted records, chained from last
	blocker *buffer[S, M] // the event that it waits at until that is safe
}

const unitSize = 32

func (w *worker[S, M]) initUnits() {
	lps := len(w.part.LPs)
	w.perUnit = int32(w.engine.lpsPerUnit(lps))
	count := (lps + int(w.perUnit) - 1) / int(w.perUnit)
	if w.engine.Unit == "processor" {
		count = 1
	}
	if w.units = make([]unit[S, M], count, count+8); count > kernel.FewLPs/4 {
		w.unitsAddr = w.p.Allocate(units.Bytes(count) * unitSize)
	}
}

// unitIndex turns an LP's index into its unit's.
func (w *worker[S, M]) unitIndex(index int32) int32 {
	if w.perUnit == 1 {
		return index
	}
	return index / w.perUnit
}

func (w *worker[S, M]) unitOf(e *buffer[S, M]) *unit[S, M] {
	return &w.units[w.unitIndex(w.homes[e.LP].Index)]
}

// lpsOf returns the indices at which a unit's LPs begin and end.
func (w *worker[S, M]) lpsOf(unit int) (first, end int) {
	first = unit * int(w.perUnit)
	return first, min(first+int(w.perUnit), len(w.part.LPs))
}
