package mpi

import (
	"slices"

	"github.com/twemu/twemu/internal/platform"
)

// Endpoint is one process's end of a link, for one run after another. Besides the channels of
// the run it has one for notes, which say what is to be run and what has come of it.
type Endpoint struct {
	*Link
	// OnNote is given each note, from within a poll. It may send.
	OnNote func(note []byte)

	notes   [][]byte
	run     uint32
	inboxes [2][]inbox // of this run and of the next, which others may have begun
}

type inbox struct{ filling, taken []byte }

// A channel of the link is a run's number, modulo 2^16 and from 1, and one of that run's channels.
const noteChannel, runShift = 0, 16

// NewEndpoint returns the end of a transport.
func NewEndpoint(t Transport) *Endpoint {
	e := &Endpoint{}
	e.Link = NewLink(t, e.file)
	return e
}

func (e *Endpoint) file(channel uint32, data []byte) {
	if channel == noteChannel {
		e.notes = append(e.notes, slices.Clone(data))
		return
	}
	// What is left over from a run, such as a null message, may come after its end.
	if ahead := uint16(channel>>runShift - e.run); ahead < 2 {
		box := e.inbox(int(ahead), int(channel&(1<<runShift-1))-1)
		box.filling = append(box.filling, data...)
	}
}

func (e *Endpoint) inbox(ahead, channel int) *inbox {
	for channel >= len(e.inboxes[ahead]) {
		e.inboxes[ahead] = append(e.inboxes[ahead], inbox{})
	}
	return &e.inboxes[ahead][channel]
}

// Note sends one to another process.
func (e *Endpoint) Note(to int, note []byte) { e.Send(to, noteChannel, note) }

// Look polls, and hands on the notes that have come. It reports whether anything did.
func (e *Endpoint) Look(all bool) bool {
	arrived := e.Poll(all) || len(e.notes) > 0
	for len(e.notes) > 0 {
		note := e.notes[0]
		e.notes = e.notes[1:]
		e.OnNote(note)
	}
	return arrived
}

// Begin returns the wire of the next run, among some ranks whose nodes are given. Every process must
// call it for every run, in turn. It returns nil if this one has no part in it.
func (e *Endpoint) Begin(ranks, nodes []int) platform.Wire {
	e.run, e.inboxes = e.run+1, [2][]inbox{e.inboxes[1]}
	w := &wire{e, ranks, nodes, slices.Index(ranks, e.Rank())}
	if w.self < 0 {
		return nil
	}
	return w
}

type wire struct {
	e            *Endpoint
	ranks, nodes []int
	self         int
}

func (w *wire) Self() int     { return w.self }
func (w *wire) Nodes() []int  { return w.nodes }
func (w *wire) Poll(all bool) { w.e.Look(all) }

func (w *wire) Send(to, channel int, data []byte) {
	w.e.Send(w.ranks[to], w.e.run<<runShift|uint32(channel+1), data)
}

func (w *wire) Has(channel int) bool { return len(w.e.inbox(0, channel).filling) > 0 }

func (w *wire) Take(channel int) []byte {
	box := w.e.inbox(0, channel)
	if len(box.filling) == 0 {
		return nil
	}
	box.filling, box.taken = box.taken[:0], box.filling
	return box.taken
}
