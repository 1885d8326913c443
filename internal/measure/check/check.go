// Package check runs a model sequentially while treating it as Time Warp might,
// to find what would make its history depend on the protocol.
//
// Each event is undone and redone at once, and again after some later events have
// run. The first finds a handler that reads what it changed outside its state; the
// second, one that reads what another event changed there.
package check

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Report is what a check that found nothing has covered.
type Report struct {
	Events int64 `json:"events"`
	// Irrevocable events ran only once.
	Irrevocable int64 `json:"irrevocable"`
	// Messages counts the sends between LPs, each held against its link.
	Messages int64  `json:"messages"`
	Digest   string `json:"digest"`
}

// depth is the most events that one rollback undoes.
const depth = 64

type checker[S, M any] struct {
	part             *kernel.Partition[S, M]
	links            *kernel.Links
	pending          eventq.Queue[event.Send[M]]
	recent           []*step[S, M]
	redoing, stopped bool
	report           Report
}

// Run checks model on the job's machine, which has one processor, and tries its
// placement on procs. The error names the first fault.
func Run[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, procs int) (*Report, error) {
	job.Quiet = true
	world, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	c := &checker[S, M]{part: world.Parts[0]}
	job.Machine = platform.NewNative(procs)
	again, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	if err := compareStarts(world, again); err != nil {
		return nil, err
	}
	if c.links, err = world.Links(); err != nil {
		return nil, err
	}
	outcome, err := world.Run(ctx, func(*kernel.Partition[S, M]) func() {
		c.part.Frame.Table.LogWrites = true
		c.part.KeepUndo()
		c.pending = eventq.New[event.Send[M]]("heap", c.part.Proc)
		c.file(c.part.First)
		return c.loop
	})
	if err != nil && c.redoing && ctx.Err() == nil {
		return nil, fmt.Errorf("%w\nThat happened only when the event was undone and handled again. %s", err, eitherCause)
	} else if err != nil {
		return nil, err
	}
	c.report.Events, c.report.Digest = outcome.Committed, fmt.Sprintf("%016x", outcome.Digest)
	return &c.report, nil
}

func (c *checker[S, M]) loop() {
	for e := c.pending.Min(); e != nil && e.Key.Time < c.part.World.End && !c.stopped; e = c.pending.Min() {
		c.pending.Pop()
		if len(c.recent) == depth || e.Body.Irrevocable {
			c.rollBack()
			c.part.Settle(e.Key)
			c.part.FinalBefore = e.Key.Time
		}
		c.advance(e.Body)
		c.part.Proc.StopIfAsked()
	}
	c.rollBack()
	c.part.Leave(c.pending.Len())
}

func (c *checker[S, M]) advance(e event.Send[M]) {
	if class := c.part.World.Model.Class; class != nil && !e.Key.IsWithdrawal() {
		class(e.Message)
	}
	if payload := c.part.World.Model.Payload; payload != nil && !e.Key.IsWithdrawal() {
		c.part.World.Payload(&e.Message)
	}
	s := c.handle(e)
	if c.stopped = s.stops; s.stops {
		c.part.StopAt(&e.Key)
	}
	if s.counts {
		c.part.Commit(&e.Key, e.To)
	}
	if !e.Irrevocable {
		c.undo(s)
		c.redo(s, 0)
		c.restore(s)
		c.recent = append(c.recent, s)
	} else if s.counts {
		c.report.Irrevocable++
	}
	for _, send := range s.sends {
		if send.To == e.To {
			continue
		}
		if c.report.Messages++; send.Key.Time < e.Key.Time+c.links.Lookahead(e.To, send.To) {
			c.part.Proc.Fail(c.links.Breach(e.To, send.To, e.Key.Time, send.Key.Time))
		}
	}
	c.file(s.sends)
}

func (c *checker[S, M]) file(sends []event.Send[M]) {
	for _, s := range sends {
		c.pending.Push(&eventq.Event[event.Send[M]]{Header: eventq.Header{Key: s.Key}, Body: s})
	}
	if c.pending.Len() > eventq.MostEvents {
		c.part.Proc.Fail(fmt.Errorf("the model's events multiply: more than %d are pending at time %v", eventq.MostEvents, c.part.Frame.Key.Time))
	}
}

// rollBack undoes and redoes the recent events, latest first, and then reinstates them.
func (c *checker[S, M]) rollBack() {
	for later := range c.recent {
		s := c.recent[len(c.recent)-1-later]
		c.undo(s)
		c.redo(s, later)
	}
	for _, s := range c.recent {
		c.restore(s)
	}
	c.recent = c.recent[:0]
}

// redo handles an undone event again, after that many later ones had run, and fails
// unless it does the same. It leaves the event undone.
func (c *checker[S, M]) redo(first *step[S, M], later int) {
	c.redoing = true
	repeat := func() *difference {
		again := c.handle(first.event)
		c.undo(again)
		return compareSteps(c.part.World, first, again)
	}
	if d := repeat(); d != nil {
		err := diagnose(first.event.To, first.event.Key.Time, later, d, repeat)
		c.redoing = false
		c.part.Proc.Fail(err)
	}
	c.redoing = false
}
