package check

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/engine/containers"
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
	stops         bool
	// contained is what it did to containers, latest first. That is known once it has been undone.
	contained []containers.Change
}

// change is a word of the table that a handler left different.
type change struct {
	index         int
	before, after uint64
}

func (c *checker[S, M]) handle(e event.Send[M]) *step[S, M] {
	f, index := c.part.Frame, int(e.To)
	s := &step[S, M]{event: e, before: c.part.LPs[index]}
	received := c.bytesIn(s)
	s.counts = c.part.Call(index, &e.Key, e.To, &e.Message)
	if s.stops = s.counts && f.Stopped; c.bytesIn(s) != received {
		c.part.Proc.Fail(fmt.Errorf("LP %d, at time %v: the handler changes the bytes of a message, which others may hold too and which are not rolled back.\nChange a copy instead, made by bytes.Clone", e.To, e.Key.Time))
	}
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

// bytesIn hashes the message of a step, if that has slices.
func (c *checker[S, M]) bytesIn(s *step[S, M]) uint64 {
	if messages := c.part.World.Messages; messages.HasBytes {
		return messages.Hash(0, &s.event.Message)
	}
	return 0
}

// undo puts the LP back as it was before the step.
func (c *checker[S, M]) undo(s *step[S, M]) {
	c.part.LPs[s.event.To] = s.before
	for _, word := range s.changes {
		c.part.Table(int(s.event.To))[word.index] = word.before
	}
	first := s.contained == nil
	c.part.Rewind(int(s.event.To), func(change containers.Change) {
		if first {
			s.contained = append(s.contained, change)
		}
	})
}

// restore makes the LP as it was after the step. Only containers need the handler for that.
func (c *checker[S, M]) restore(s *step[S, M]) {
	if c.part.World.States.Grows {
		c.handle(s.event)
		return
	}
	c.part.LPs[s.event.To] = s.after
	for _, word := range s.changes {
		c.part.Table(int(s.event.To))[word.index] = word.after
	}
}
