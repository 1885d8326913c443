package tw

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/gvt"
	"github.com/twemu/twemu/internal/platform"
)

// messaging is Jefferson's transport. The sender keeps a copy of each message,
// and cancels by sending that as an anti-message, which the receiver looks up.
type messaging[S, M any] struct {
	w       *worker[S, M]
	mail    platform.Mail[packet[M]]
	arrived arrivals[S, M]
}

type packet[M any] struct {
	event.Send[M]
	from   uint16
	anti   bool
	colour gvt.Colour
}

func connectByMessages[S, M any](m *platform.Machine) func(*worker[S, M]) transport[S, M] {
	mail := platform.NewMail[packet[M]](m)
	return func(w *worker[S, M]) transport[S, M] {
		return &messaging[S, M]{w: w, mail: mail, arrived: arrivals[S, M]{p: w.p}}
	}
}

func (m *messaging[S, M]) send(to int, s *event.Send[M]) *buffer[S, M] {
	w := m.w
	kept := w.buffers.fill(w.p.ID, s)
	w.buffers.resident++
	m.mail.Send(w.p, to, w.engine.WireSize, packet[M]{Send: *s, from: uint16(w.p.ID), colour: w.agent.Sent(&s.Key)})
	return kept
}

func (m *messaging[S, M]) cancel(s sent[S, M], colour gvt.Colour) {
	const antiSize = 28 // the key names the event; its message need not travel again
	w := m.w
	w.p.Read(s.event.Addr, antiSize)
	m.mail.Send(w.p, int(s.to), antiSize, packet[M]{Send: event.Send[M]{Key: s.event.Key}, anti: true, colour: colour})
	w.buffers.free(s.event)
}

func (*messaging[S, M]) flush() {}

// receive cannot refuse a packet: a node that is out of buffers overdraws, and
// then runs nothing until it has paid back.
func (m *messaging[S, M]) receive() {
	w := m.w
	packets := m.mail.Receive(w.p)
	for i := range packets {
		in := &packets[i]
		w.agent.Received(in.colour)
		if in.anti {
			w.p.Do(platform.OpCancel)
			w.annihilate(m.arrived.remove(&in.Key))
			w.cancelDoomed()
			continue
		}
		e := w.buffers.fill(w.p.ID, &in.Send)
		e.Body.from = in.from
		m.arrived.add(e)
		w.accept(e)
	}
}

func (m *messaging[S, M]) peek() bool { return m.mail.Peek(m.w.p) }

func (m *messaging[S, M]) commit(r *record[S, M]) {
	w := m.w
	if int(r.event.Body.from) != w.p.ID {
		m.arrived.remove(&r.event.Key)
	}
	for _, s := range r.sent {
		if int(s.to) != w.p.ID {
			w.buffers.free(s.event)
		}
	}
}
