package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// buffer holds an event. On shared memory it moves to the receiver, and the
// sender keeps a pointer, through which it may read the key, LP and message.
type buffer[S, M any] = eventq.Event[body[S, M]]

type body[S, M any] struct {
	held        *record[S, M] // what it sent before it was undone, if cancellation is lazy
	from        uint16        // the processor that sent it
	status      status
	irrevocable bool
	// The GVT colours of the message and of its cancellation.
	colour, cancelColour gvt.Colour
	message              M
}

type status uint8

const (
	pending status = iota
	processed
	deferred
	late
)

// sent is how a sender remembers a message: by the event itself, or, if that
// went over a network, by a copy.
type sent[S, M any] struct {
	event *buffer[S, M]
	to    int32
}

// record holds what it takes to undo one event. Unlike the buffer it never
// leaves its processor, so saved state stays in that processor's cache.
type record[S, M any] struct {
	event    *buffer[S, M] // nil once undone
	previous *record[S, M] // on the same unit; stale if that one has committed
	time     event.Time    // the event's, so that fossil collection need not fetch it
	sent     []sent[S, M]
	index    int32 // of the LP
	counts   bool  // it was an event, not a withdrawn timer
	work     units.Duration
	oneSent  [1]sent[S, M] // the usual backing of sent
	extra    *extra[S, M]
	addr     platform.Addr
	before   kernel.LP[S]
}

// extra is the part of a record that only some variants need.
type extra[S, M any] struct {
	effects    kernel.Effects[M]
	writes     []event.TableWrite
	checkpoint *checkpoint[S]
	sinceSaved int
}

func (r *record[S, M]) more() *extra[S, M] {
	if r.extra == nil {
		r.extra = &extra[S, M]{}
	}
	return r.extra
}

// history holds a processor's records. One log for all units lets fossil
// collection cost time per event, not per LP.
type history[S, M any] struct {
	log  []*record[S, M] // in order of execution, undone ones too
	live int             // records in the log that are not undone
	// disorder is the index in the log from which on times do not fall.
	disorder int
	latest   event.Time // of the last record in the log
	spare    []*record[S, M]
	size     units.Bytes // emulated, of a record
}

const recordHeader units.Bytes = 48

func (w *worker[S, M]) initHistory() {
	w.history.size = recordHeader
	if _, apart := w.saver.(*checkpoints[S, M]); !apart && w.engine.Saving != "reverse" {
		w.history.size += w.engine.world.LPSize
	}
}

// begin returns a record for e, which is not yet part of the history.
func (h *history[S, M]) begin(p *platform.Proc, e *buffer[S, M], index int) *record[S, M] {
	r := h.take(p)
	r.event, r.time, r.index, r.work = e, e.Key.Time, int32(index), 0
	if p.Emulated() {
		p.Do(platform.OpCheckpoint)
		p.Write(r.addr, h.size)
		if n := len(h.spare); n > 0 { // many processors share the host's caches
			prefetch.Of(h.spare[n-1]).Fetch()
		}
	}
	return r
}

func (h *history[S, M]) take(p *platform.Proc) *record[S, M] {
	if len(h.spare) == 0 {
		h.grow(p)
	}
	r := h.spare[len(h.spare)-1]
	h.spare = h.spare[:len(h.spare)-1]
	r.sent = r.sent[:0]
	return r
}

// grow is for when no record is spare.
func (h *history[S, M]) grow(p *platform.Proc) {
	h.spare = prefetch.AppendNew(h.spare, 16)
	for _, r := range h.spare {
		r.sent, r.addr = r.oneSent[:], p.Allocate(h.size)
	}
}

func (h *history[S, M]) release(r *record[S, M]) { h.spare = append(h.spare, r) }

func (h *history[S, M]) append(r *record[S, M], u *unit[S, M]) {
	r.event.Body.status = processed
	r.previous, u.last, u.time = u.last, r, r.time
	u.depth++
	if r.time < h.latest {
		h.disorder = len(h.log)
	}
	h.log, h.latest = append(h.log, r), r.time
	h.live++
}
