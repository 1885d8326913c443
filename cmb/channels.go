package cmb

import (
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

type kind uint8

const (
	carriesEvent kind = iota
	null
	request
)

type message[M any] struct {
	kind   kind
	colour gvt.Colour
	from   uint16
	// promise, unless zero, says that no later message on this channel is for an
	// earlier time. Events themselves are not sent in time order.
	promise event.Time
	event.Send[M]
}

// promiseSize is what a message takes beyond its event, and controlSize one without an event.
const promiseSize, controlSize = 8, 12

func sizeOf[S, M any](world *kernel.World[S, M]) func(*message[M]) platform.Size {
	return func(m *message[M]) platform.Size {
		if m.kind != carriesEvent {
			return platform.Size{Held: controlSize, Brief: true}
		}
		return platform.Size{Held: world.WireSize + promiseSize, Payload: world.Payload(&m.Message)}
	}
}

// channels are a processor's ends of its links to others.
type channels struct {
	// These are in order of the processors at their other ends.
	in  []inChannel
	out []outChannel
	// horizon is the least clock of the channels in, and at least GVT.
	horizon event.Time
	// leastLookahead is that of the channels out.
	leastLookahead event.Time
	// reaction is the least time from an event that comes in to one that can send out.
	reaction event.Time
}

type inChannel struct {
	from  int
	clock event.Time
	asked bool // a request is unanswered
}

type outChannel struct {
	to              int
	lookahead, told event.Time
	wanted          bool // a request is unanswered
}

// inFrom searches only where some processor has no channel here.
func (c *channels) inFrom(proc int) *inChannel {
	if i := min(proc, len(c.in)-1); c.in[i].from == proc {
		return &c.in[i]
	} else if i > 0 && c.in[i-1].from == proc {
		return &c.in[i-1]
	}
	return &c.in[sort.Search(len(c.in), func(i int) bool { return c.in[i].from >= proc })]
}

func (c *channels) outTo(proc int) *outChannel {
	return &c.out[sort.Search(len(c.out), func(i int) bool { return c.out[i].to >= proc })]
}

// openChannels starts each clock at its lookahead beyond where the run begins.
func (w *worker[S, M]) openChannels(in, out []sim.Link) {
	const margin = 8 // keeps two threads' small arrays off one cache line
	begin := w.part.World.Begin()
	w.leastLookahead = event.Forever
	w.in, w.out = make([]inChannel, len(in), len(in)+margin), make([]outChannel, len(out), len(out)+margin)
	for i, link := range in {
		w.in[i] = inChannel{from: int(link.To), clock: begin + link.Lookahead}
	}
	for i, link := range out {
		w.out[i] = outChannel{to: int(link.To), lookahead: link.Lookahead, told: begin + link.Lookahead}
		w.leastLookahead = min(w.leastLookahead, link.Lookahead)
	}
	w.findHorizon()
}

func (w *worker[S, M]) findHorizon() {
	least := event.Forever
	for i := range w.in {
		least = min(least, w.in[i].clock)
	}
	w.p.Repeat(platform.OpChannel, len(w.in))
	w.horizon = max(w.horizon, least)
}

func (w *worker[S, M]) send(to int, s *event.Send[M]) {
	w.outbox.Add(to, message[M]{colour: w.agent.Sent(&s.Key), from: uint16(w.p.ID), Send: *s})
}

func (w *worker[S, M]) receive() {
	messages, limitMoved := w.mail.Receive(w.p), false
	for i := range messages {
		m := &messages[i]
		switch m.kind {
		case request:
			w.outTo(int(m.from)).wanted = true
			continue
		case carriesEvent:
			w.agent.Received(m.colour)
			w.pending.Push(w.runner.NewEvent(&m.Send))
		case null:
		}
		if c := w.inFrom(int(m.from)); m.promise > c.clock {
			limitMoved = limitMoved || c.clock <= w.horizon
			c.clock, c.asked = m.promise, false
		}
	}
	if limitMoved {
		w.findHorizon()
	}
}

// promise tells the channels out that no event before earliest will send on
// them: on an event that is leaving anyway, or else by a null message.
func (w *worker[S, M]) promise(earliest event.Time, blocked bool) {
	finished := earliest >= w.part.World.End
	w.p.Repeat(platform.OpChannel, len(w.out))
	for i := range w.out {
		c := &w.out[i]
		promise := earliest + c.lookahead
		if promise <= c.told || c.told >= w.part.World.End {
			continue
		}
		// While it is busy, a null message is worth its cost only if it promises much more.
		unasked := w.Nulls == "sender" && (blocked || !w.Batch.Auto || promise-c.told >= c.lookahead/2)
		if held := w.outbox.Held(c.to); len(held) > 0 {
			held[len(held)-1].promise = promise
		} else if c.wanted || unasked || finished {
			w.part.NullMessages++
			w.p.Do(platform.OpNull)
			w.outbox.Add(c.to, message[M]{kind: null, from: uint16(w.p.ID), promise: promise})
		} else {
			continue
		}
		c.told, c.wanted = promise, false
	}
}

// requestNulls asks each channel that keeps the given time from being safe.
func (w *worker[S, M]) requestNulls(needed event.Time) {
	w.p.Repeat(platform.OpChannel, len(w.in))
	for i := range w.in {
		if c := &w.in[i]; c.clock <= needed && c.clock < w.part.World.End && !c.asked {
			c.asked = true
			w.part.NullRequests++
			w.p.Do(platform.OpNull)
			w.outbox.Add(c.from, message[M]{kind: request, from: uint16(w.p.ID)})
		}
	}
}
