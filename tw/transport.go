package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
)

// transport carries events and their cancellations between processors.
type transport[S, M any] interface {
	// send returns the buffer by which the message can be cancelled.
	send(to int, s *event.Send[M]) *buffer[S, M]
	cancel(s sent[S, M], colour gvt.Colour)
	// flush makes sure that everything has left.
	flush()
	// receive gives the worker all that has arrived.
	receive()
	peek() bool
	// commit forgets an event that can no longer be cancelled or cancel.
	commit(r *record[S, M])
}

// direct is GTW's transport on shared memory. The buffer itself goes to the
// receiver's message queue, and later, to cancel it, to its cancel queue.
type direct[S, M any] struct {
	w                 *worker[S, M]
	messages, cancels platform.Mail[*buffer[S, M]]
	toSend, toCancel  platform.Outbox[*buffer[S, M]]
	_                 [128]byte
}

func connectDirectly[S, M any](world *kernel.World[S, M]) func(*worker[S, M]) transport[S, M] {
	const pointerSize = 8
	messages := platform.NewMail(world.Machine, func(e **buffer[S, M]) platform.Size {
		return platform.Size{Held: pointerSize, Payload: world.Payload(&(*e).Body.message)}
	})
	cancels := platform.NewMail(world.Machine, platform.Fixed[*buffer[S, M]](pointerSize))
	return func(w *worker[S, M]) transport[S, M] {
		return &direct[S, M]{
			w: w, messages: messages, cancels: cancels,
			toSend: platform.NewOutbox(messages), toCancel: platform.NewOutbox(cancels),
		}
	}
}

func (d *direct[S, M]) send(to int, s *event.Send[M]) *buffer[S, M] {
	e := d.w.buffers.fill(to, s)
	e.Body.colour = d.w.agent.Sent(&s.Key)
	d.toSend.Add(to, e)
	return e
}

func (d *direct[S, M]) cancel(s sent[S, M], colour gvt.Colour) {
	s.event.Body.cancelColour = colour
	d.w.p.Write(s.event.Addr, 8)
	d.toCancel.Add(int(s.to), s.event)
}

func (d *direct[S, M]) flush() {
	d.toSend.Flush(d.w.p)
	d.toCancel.Flush(d.w.p)
}

// receive takes the queues in the opposite order to flush, so that it never has
// a cancellation without its message.
func (d *direct[S, M]) receive() {
	w := d.w
	cancelled := d.cancels.Receive(w.p)
	for _, e := range d.messages.Receive(w.p) {
		w.p.Write(e.Addr, w.engine.world.EventSize)
		w.agent.Received(e.Body.colour)
		w.accept(e)
	}
	for _, e := range cancelled {
		w.p.Do(platform.OpCancel)
		w.agent.Received(e.Body.cancelColour)
		w.annihilate(e)
		w.cancelMessages()
	}
}

func (d *direct[S, M]) peek() bool { return d.messages.Peek(d.w.p) || d.cancels.Peek(d.w.p) }

func (*direct[S, M]) commit(*record[S, M]) {}
