package eventq

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// heap is an implicit binary heap.
type heap[B any] struct {
	p       *platform.Proc
	entries []entry[B]
	addr    platform.Addr
	room    int // entries that fit at addr
}

// entry repeats the time, so that comparing need not fetch the event.
type entry[B any] struct {
	time  event.Time
	event *Event[B]
}

const (
	entrySize units.Bytes = 16
	// The top of a heap is used so often that it is taken to be in the cache.
	hotEntries = 7
)

func (a entry[B]) before(b entry[B]) bool {
	return a.time < b.time || a.time == b.time && a.event.Key.Before(&b.event.Key)
}

func (h *heap[B]) Len() int { return len(h.entries) }

func (h *heap[B]) Min() *Event[B] {
	if len(h.entries) == 0 {
		return nil
	}
	return h.entries[0].event
}

func (h *heap[B]) Push(e *Event[B]) {
	h.p.Do(platform.OpEnqueue)
	h.add(e)
}

func (h *heap[B]) Pop() { h.Remove(h.entries[0].event) }

func (h *heap[B]) Remove(e *Event[B]) {
	h.p.Do(platform.OpDequeue)
	h.removeAt(int(e.slot))
}

func (h *heap[B]) add(e *Event[B]) {
	n := len(h.entries)
	if n == h.room {
		h.room = 2*n + hotEntries
		h.addr = h.p.Allocate(units.Bytes(h.room) * entrySize)
	}
	h.entries = append(h.entries, entry[B]{})
	h.raise(n, entry[B]{e.Key.Time, e})
}

// removeAt sinks the hole to the bottom and raises the last entry from there,
// which takes half the comparisons of sinking that entry.
func (h *heap[B]) removeAt(hole int) {
	n := len(h.entries) - 1
	last := h.entries[n]
	h.entries = h.entries[:n]
	if hole == n {
		return
	}
	for child := 2*hole + 1; child < n; child = 2*hole + 1 {
		if child+1 < n && h.entries[child+1].before(h.entries[child]) {
			child++
		}
		h.put(hole, h.entries[child])
		hole = child
	}
	h.raise(hole, last)
}

func (h *heap[B]) raise(hole int, x entry[B]) {
	for hole > 0 && x.before(h.entries[(hole-1)/2]) {
		h.put(hole, h.entries[(hole-1)/2])
		hole = (hole - 1) / 2
	}
	h.put(hole, x)
}

func (h *heap[B]) put(i int, x entry[B]) {
	h.entries[i], x.event.slot = x, int32(i)
	if h.p.Emulated() {
		h.chargePut(i)
	}
}

func (h *heap[B]) chargePut(i int) {
	h.p.Do(platform.OpHeapStep)
	if i >= hotEntries {
		h.p.Write(h.addr+platform.Addr(i)*platform.Addr(entrySize), entrySize)
	}
}
