package check

import (
	"cmp"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/sim"
)

// step is one call of a handler, with all that it did within the simulation.
// The checker has the only partition, so an LP's number is also its index.
type step[S, M any] struct {
	event         event.Send[M]
	counts        bool // it is neither a withdrawn timer nor the mark of one
	before, after kernel.LP[S]
	random        uint64   // the stream afterwards
	changes       []change // by index
	sends         []event.Send[M]
	outputs       []M
	work          sim.Work
}

// change is a word of the table that a handler left different.
type change struct {
	index         int
	before, after uint64
}

func (c *checker[S, M]) handle(e event.Send[M]) *step[S, M] {
	f, index := c.part.Frame, int(e.To)
	s := &step[S, M]{event: e, before: c.part.LPs[index]}
	s.counts = c.part.Call(index, &e.Key, e.To, &e.Message)
	s.after, s.random, s.work = c.part.LPs[index], *f.Random, f.Work
	s.sends, s.outputs = slices.Clone(f.Sends), slices.Clone(f.Outputs)

	writes := f.Table.Writes
	slices.SortStableFunc(writes, func(a, b event.TableWrite) int { return cmp.Compare(a.Index, b.Index) })
	for i, w := range writes {
		if now := f.Table.Words[w.Index]; now != w.Old && (i == 0 || writes[i-1].Index != w.Index) {
			s.changes = append(s.changes, change{w.Index, w.Old, now})
		}
	}
	return s
}

// undo puts the LP back as it was before the step.
func (c *checker[S, M]) undo(s *step[S, M]) {
	c.part.LPs[s.event.To] = s.before
	for _, word := range s.changes {
		c.part.Table(int(s.event.To))[word.index] = word.before
	}
}

// restore makes the LP as it was after the step, without calling the handler.
func (c *checker[S, M]) restore(s *step[S, M]) {
	c.part.LPs[s.event.To] = s.after
	for _, word := range s.changes {
		c.part.Table(int(s.event.To))[word.index] = word.after
	}
}
