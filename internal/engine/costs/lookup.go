package costs

import (
	"maps"
	"slices"
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
)

// Lookup charges a table to runs. It is safe for concurrent use.
type Lookup struct {
	*Table
	scale float64
	// cells is by stretch, kind and group. What never occurred has been filled in with its like.
	cells [][Kinds][]Cell
	// byClass is the mean cost by class and group.
	byClass [Classes][]float64
}

// NewLookup returns the lookup of t, with all costs scaled so that their mean is the given one.
func NewLookup(t *Table, mean float64) *Lookup {
	l := &Lookup{Table: t, scale: mean / t.Summary.Mean, cells: make([][Kinds][]Cell, len(t.Stretches))}
	groups := Groups(t.LPs)
	var ofKind, ofClass = [Kinds][]Cell{}, [Classes][]Cell{}
	ofAll := make([]Cell, groups)
	for _, s := range t.Stretches {
		for _, kind := range slices.Sorted(maps.Keys(s.Kinds)) {
			ofKind[kind], ofClass[kind/sendRanges] = pool(ofKind[kind], s.Kinds[kind]), pool(ofClass[kind/sendRanges], s.Kinds[kind])
			ofAll = pool(ofAll, s.Kinds[kind])
		}
	}
	ofAll = fillIn(ofAll, slices.Repeat([]Cell{{{Events: 1, Mean: float32(t.Summary.Mean)}}}, groups))
	for class := range ofClass {
		ofClass[class] = fillIn(ofClass[class], ofAll)
		for _, cell := range ofClass[class] {
			l.byClass[class] = append(l.byClass[class], cell.mean())
		}
	}
	for kind := range ofKind {
		usual := fillIn(ofKind[kind], ofClass[kind/sendRanges])
		for i, s := range t.Stretches {
			l.cells[i][kind] = fillIn(s.Kinds[kind], usual)
		}
	}
	return l
}

// Mean returns the instructions of the mean call.
func (l *Lookup) Mean() float64 { return l.scale * l.Summary.Mean }

// On returns the lookup for a run on so many processors, which keep the given share of a node's cores busy.
//
// Go's collector marks while a program allocates the last 30% of its allowance, on idle cores
// if there are any. What those have not done by then falls to the program's own threads.
func (l *Lookup) On(procs int, busy float64) *Lookup {
	const whileMarking = 0.3
	on := *l
	factor := 1 + max(float64((l.Collecting+whileMarking)*busy)-whileMarking, 0)
	if procs > 1 {
		factor += l.Halved
	}
	on.scale *= factor
	return &on
}

// pool adds a row of cells to a sum of rows.
func pool(sum, row []Cell) []Cell {
	if sum == nil {
		sum = make([]Cell, len(row))
	}
	for group, cell := range row {
		for _, b := range cell {
			i, found := slices.BinarySearchFunc(sum[group], b, func(x, y Bin) int { return x.Magnitude - y.Magnitude })
			if !found {
				sum[group] = slices.Insert(sum[group], i, b)
				continue
			}
			s := &sum[group][i]
			s.Events += b.Events
			s.Mean += (b.Mean - s.Mean) * float32(b.Events) / float32(s.Events)
		}
	}
	return sum
}

func fillIn(row, like []Cell) []Cell {
	if row == nil {
		return like
	}
	row = slices.Clone(row)
	for group := range row {
		if len(row[group]) == 0 {
			row[group] = like[group]
		}
	}
	return row
}

func (c Cell) mean() float64 {
	var events, sum float64
	for _, b := range c {
		events, sum = events+float64(b.Events), sum+float64(float64(b.Events)*float64(b.Mean))
	}
	return sum / events
}

// Of returns the instructions of one event, in a run with the given seed.
func (l *Lookup) Of(seed uint64, key *event.Key, lp event.LP, kind int) float64 {
	stretch := sort.Search(len(l.Stretches)-1, func(i int) bool { return key.Time < l.Stretches[i+1].From })
	cell := l.cells[stretch][kind][Share(lp, l.LPs, Groups(l.LPs))]
	tag, slot := Tag(key.ID, lp, kind), &l.Slots[Share(lp, l.LPs, len(l.Slots))]
	if seed == l.Seed && cell[len(cell)-1].Magnitude >= l.ListedFrom {
		if cost, listed := l.Listed[tag]; listed {
			return l.scale * float64(cost)
		}
		// It is none of the listed ones, unless only such have been seen.
		if unlisted := slices.IndexFunc(cell, func(b Bin) bool { return b.Magnitude >= l.ListedFrom }); unlisted > 0 {
			cell = cell[:unlisted]
		}
	}
	return l.scale * cell.draw(slot, float64(tag)/(1<<48))
}

// draw picks a bin by a number between 0 and 1, which is the same for an event in every run.
func (c Cell) draw(slot *Slot, chance float64) float64 {
	var heavy, all float64
	for _, b := range c {
		if all += float64(b.Events); b.Magnitude > 0 {
			heavy += float64(b.Events)
		}
	}
	if c[0].Magnitude == 0 {
		share := min(heavy/all*float64(1+slot.Heavy), 1)
		if chance >= share {
			return float64(c[0].Mean) * float64(1+slot.Light)
		}
		c, chance = c[1:], chance/share
	}
	for left := float64(chance * heavy); len(c) > 1 && left >= float64(c[0].Events); c = c[1:] {
		left -= float64(c[0].Events)
	}
	return float64(c[0].Mean)
}

// Expected returns the mean instructions of a class of events at an LP.
func (l *Lookup) Expected(lp event.LP, class int) float64 {
	return l.scale * l.byClass[uint(class)%Classes][Share(lp, l.LPs, Groups(l.LPs))]
}

// WorkOf returns the instructions of all the events of an LP.
func (l *Lookup) WorkOf(lp event.LP) float64 {
	return l.scale * float64(l.Slots[Share(lp, l.LPs, len(l.Slots))].Work) * float64(len(l.Slots)) / float64(l.LPs)
}
