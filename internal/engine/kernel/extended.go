package kernel

import (
	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

// Containers, rules for ties, stopping and slices in messages are all served by
// one wrapper around the handler, so that a model without them pays nothing.

func (pt *Partition[S, M]) extend() {
	w, m, f := pt.World, pt.World.Model, pt.Frame
	if m.InOrder || m.Priority != nil {
		f.Ties = &event.Ties[M]{InOrder: m.InOrder, Priority: m.Priority}
	}
	if w.States.Grows && pt.Proc.Emulated() {
		f.Containers.Trail = &w.trail
	}
	if w.States.Grows || f.Ties != nil || m.Stoppable || w.Messages.HasBytes {
		pt.inner, pt.handler = pt.handler, pt.handleExtended
	}
}

// KeepUndo makes containers follow a state that is restored, back to FinalBefore. It is for set-up.
func (pt *Partition[S, M]) KeepUndo() {
	if pt.World.States.Grows && pt.ledgers == nil {
		pt.ledgers = make([]containers.Ledger, len(pt.LPs), len(pt.LPs)+margin)
	}
}

// Rewind brings the containers of the LP at an index back to its state, and shows each change that it undoes to see.
func (h *Holdings[S]) Rewind(index int, see func(containers.Change)) {
	if h.ledgers != nil {
		h.ledgers[index].Rewind(h.LPs[index].serial, see)
	}
}

func (pt *Partition[S, M]) handleExtended(c *sim.Context[M], state *S, message M) {
	w, f := pt.World, pt.Frame
	index := int(w.Homes[f.LP].Index)
	lp := &pt.LPs[index]
	if pt.open(lp); pt.ledgers != nil {
		ledger := &pt.ledgers[index]
		ledger.Rewind(lp.serial, nil)
		ledger.Forget(float64(pt.FinalBefore))
		ledger.Begin(lp.serial, float64(f.Key.Time))
		f.Containers.Ledger = ledger
	}
	pt.inner(c, state, message)
	pt.close(lp)
}

// open and close surround every call of such a model, Start too.
func (pt *Partition[S, M]) open(lp *LP[S]) {
	f := pt.Frame
	if f.Serial, f.Stopped = lp.serial, false; pt.Proc.Emulated() {
		pt.World.trail.Memory = &pt.heap // no other processor runs until the handler returns
	}
}

func (pt *Partition[S, M]) close(lp *LP[S]) {
	f, messages := pt.Frame, pt.World.Messages
	for n := range f.Sends {
		if f.Ties != nil && !f.Sends[n].Key.IsWithdrawal() {
			f.Order(n)
		}
		if messages.HasBytes {
			messages.Clip(&f.Sends[n].Message)
		}
	}
	lp.serial += uint32(len(f.Sends)) + 1
}
