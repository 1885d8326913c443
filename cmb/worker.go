package cmb

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
)

// worker is CMB on one processor. As in Ferscha's paper the channels join
// processors: LPs that share one share a queue, and need none.
type worker[S, M any] struct {
	_      [128]byte // keeps other threads' data off these cache lines
	part   *kernel.Partition[S, M]
	runner *safeloop.Runner[S, M]
	Settings
	channels
	gvtState
	p       *platform.Proc
	pending eventq.Queue[M]
	mail    platform.Mail[message[M]]
	outbox  platform.Outbox[message[M]]
	agent   *gvt.Agent
	_       [128]byte
}

func (w *worker[S, M]) loop() {
	w.gvt = event.First
	hasNews := func() bool { return w.mail.Peek(w.p) || w.agent.Peek() }
	for end := w.part.World.End; ; {
		w.p.StopIfAsked()
		round, due := w.agent.Look()
		w.receive()
		if round != nil {
			if w.advance(round); w.gvt.Time >= end || round.Stopped {
				if w.gvt != event.Last {
					w.part.Leave(1)
				}
				return
			}
		}
		if due {
			w.agent.Report(w.report())
		}

		bound := w.safeBound()
		size, workLimit := kernel.Batch(w.p, w.Batch, w.pending.Len())
		w.runner.MostPayload = w.part.PayloadLoad() + kernel.MostPayloadAhead
		ran := w.runner.Run(w.pending, &bound, size, workLimit)

		next := safeloop.Next(w.pending)
		_, stopped := w.part.HasStopped()
		blocked := !next.Before(&bound) || stopped || w.runner.Holding()
		earliest := min(next.Time, w.horizon) // of anything that it may yet handle
		w.promise(min(next.Time, w.horizon+w.reaction), blocked)
		if blocked && earliest < end && w.Nulls == "receiver" {
			w.requestNulls(min(next.Time, end))
		}
		w.outbox.Flush(w.p)
		if !w.part.World.Model.Stoppable {
			w.part.Settle(event.Key{Time: earliest})
		}
		if w.needsGVT(earliest, ran, blocked) || stopped || w.runner.Holding() || w.part.Tentative() >= usualTentative {
			w.agent.Request()
		}
		if blocked {
			waited := w.p.WaitUntil(platform.Never, platform.Idle, "a channel to advance", hasNews)
			if next.Time < end {
				w.part.BlockedSeconds += waited.Seconds()
			}
			if w.isFlooding() && next.Time < min(w.horizon, end) {
				w.atLimit, w.limitedFrom = w.atLimit+waited, next.Time
				w.part.HeldBack(&w.sendLimit, waited)
			}
		}
	}
}

// safeBound returns the key before which events may run. A promise excludes its
// own time, since a tie could still come; the event at GVT is safe all the same.
func (w *worker[S, M]) safeBound() event.Key {
	if w.isFlooding() || w.part.Tentative() >= mostTentative {
		return event.First
	}
	bound := event.Key{Time: min(w.horizon, w.part.World.End)}
	if !w.gvt.Before(&bound) {
		bound = w.gvt.JustAfter()
	}
	return bound
}
