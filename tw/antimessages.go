package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
)

// messaging is Jefferson's transport. The sender keeps a copy of each message,
// and cancels by sending that as an anti-message, which the receiver looks up.
type messaging[S, M any] struct {
	w      *worker[S, M]
	mail   platform.Mail[packet[M]]
	outbox platform.Outbox[packet[M]]
	_      [128]byte
}

type packet[M any] struct {
	from   uint16
	anti   bool
	colour gvt.Colour
	event.Send[M]
}

func connectByMessages[S, M any](world *kernel.World[S, M]) func(*worker[S, M]) transport[S, M] {
	mail := platform.NewMail(world.Machine, func(p *packet[M]) platform.Size {
		if p.anti {
			return platform.Size{Held: world.AntiSize, Brief: true}
		}
		return platform.Size{Held: world.WireSize, Payload: world.Payload(&p.Message)}
	})
	return func(w *worker[S, M]) transport[S, M] {
		return &messaging[S, M]{w: w, mail: mail, outbox: platform.NewOutbox(mail)}
	}
}

func (m *messaging[S, M]) send(to int, s *event.Send[M]) *buffer[S, M] {
	w := m.w
	kept := w.buffers.fill(w.p.ID, s)
	w.buffers.resident++
	m.outbox.Post(w.p, to, packet[M]{Send: *s, from: uint16(w.p.ID), colour: w.agent.Sent(&s.Key)})
	return kept
}

func (m *messaging[S, M]) cancel(s sent[S, M], colour gvt.Colour) {
	w := m.w
	w.p.Read(s.event.Addr, w.engine.world.EventSize)
	m.outbox.Post(w.p, int(s.to), packet[M]{Send: event.Send[M]{Key: s.event.Key, To: s.event.LP}, anti: true, colour: colour})
	w.buffers.free(s.event)
}

func (m *messaging[S, M]) flush() { m.outbox.Flush(m.w.p) }

// receive cannot refuse a packet: a node that is out of buffers overdraws, and
// then runs nothing until it has paid back.
func (m *messaging[S, M]) receive() {
	w := m.w
	packets := m.mail.Receive(w.p)
	for i := range packets {
		in := &packets[i]
		switch w.agent.Received(in.colour); {
		case !in.anti:
			e := w.buffers.fill(w.p.ID, &in.Send)
			e.Body.from = in.from
			w.accept(e)
		case w.late.wait:
			w.p.Do(platform.OpCancel)
			w.doom(&in.Send)
		default:
			w.p.Do(platform.OpCancel)
			w.annihilate(w.twinOf(&in.Send))
			w.cancelMessages()
		}
	}
}

// twinOf finds the event that an anti-message cancels. Mail keeps its order, so it
// has arrived, and its successor of the same key has not. Searching now costs less
// than indexing every message for the few that are cancelled.
func (w *worker[S, M]) twinOf(anti *event.Send[M]) *buffer[S, M] {
	u := &w.units[w.unitIndex(w.homes[anti.To].Index)]
	for r, left := u.last, u.depth; left > 0 && r.time >= anti.Key.Time; r, left = r.previous, left-1 {
		w.p.Do(platform.OpLookup)
		if w.p.Read(r.addr, recordHeader); r.event.Key == anti.Key {
			return r.event
		}
	}
	if u.blocker != nil {
		w.unblock()
	}
	return w.pending.Find(&anti.Key, anti.To)
}

func (m *messaging[S, M]) peek() bool { return m.mail.Peek(m.w.p) }

func (m *messaging[S, M]) commit(r *record[S, M]) {
	w := m.w
	for _, s := range r.sent {
		if int(s.to) != w.p.ID {
			w.buffers.free(s.event)
		}
	}
}
