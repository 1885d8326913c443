package kernel

import (
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/units"
)

// Cut is a run between two simulated times: the states of all LPs, and the pending events. Every
// run has the same history, so any engine on any machine can go on from it. Runs may share one.
type Cut struct {
	// Time is that of the first pending event, and Events counts those before it.
	Time   event.Time
	Events int64
	// Pending counts the events that it holds.
	Pending int
	// Ahead has points after it, from a few events on, each 1.4 times as far as the one before.
	Ahead []Milestone

	seconds  float64 // of the handlers before it
	due      int64   // the events of the run at which it gets its next milestone
	bytes    units.Bytes
	queue    eventq.Shape
	breach   error // of the model's links, anywhere in the run
	contents any   // a *cutContents of the model's types
}

// Milestone is a time, and the events between a cut and that time, with the seconds of their handlers.
type Milestone struct {
	Time    event.Time
	Events  int64
	Seconds float64
}

type cutContents[S, M any] struct {
	Holdings[S] // by LP
	pending     []event.Send[M]
	// startedWith counts each LP's events at the start of the run, by which engines size themselves.
	startedWith []int32
}

// copyLPs fills a cut from the only partition of a world, and returns about how large it is then.
func (c *cutContents[S, M]) copyLPs(pt *Partition[S, M]) units.Bytes {
	c.LPs, c.Tables = append(c.LPs[:0], pt.LPs...), append(c.Tables[:0], pt.Tables...)
	c.tableWords, c.tableStarts = pt.tableWords, pt.tableStarts
	bytes := units.Bytes(uintptr(len(c.LPs))*unsafe.Sizeof(c.LPs[0]) + uintptr(8*len(c.Tables)) + uintptr(len(c.pending))*unsafe.Sizeof(c.pending[0]))
	for i := 0; pt.World.States.Grows && i < len(c.LPs); i++ {
		bytes += pt.World.States.Detach(&c.LPs[i].State, &containers.Access{})
	}
	return bytes
}

// resume takes the place of start in a run that goes on from a cut.
func (w *World[S, M]) resume() error {
	c := w.From.contents.(*cutContents[S, M])
	for id, home := range w.Homes {
		part := w.Parts[home.Proc]
		lp := &part.LPs[home.Index]
		*lp = c.LPs[id]
		copy(part.Table(int(home.Index)), c.Table(id))
		part.StartedWith += int(c.startedWith[id])
		if err := w.checkKind(&lp.State); err != nil {
			return err
		}
		if w.States.Grows {
			part.open(lp)
			w.States.Detach(&lp.State, &part.Frame.Containers)
		}
	}
	for i := range c.pending {
		part := w.Parts[w.Homes[c.pending[i].To].Proc]
		part.First = append(part.First, c.pending[i])
	}
	return nil
}

// NewQueue returns the set for all of a partition's pending events. After a cut it has the shape that it would have come to.
func NewQueue[B, S, M any](kind string, part *Partition[S, M]) eventq.Queue[B] {
	q := eventq.New[B](kind, part.Proc)
	if cut := part.World.From; cut != nil {
		q.Resume(cut.queue, len(part.First), cut.Time)
	}
	return q
}

// Begin returns the time that no event of the job precedes.
func (j *Job) Begin() event.Time {
	if j.From == nil {
		return 0
	}
	return j.From.Time
}
