package eventq

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// heap is an implicit binary heap.
type heap struct {
	p       *platform.Proc
	entries []entry
	addr    platform.Addr
	room    int // entries that fit at addr
}

// entry repeats the time, so that comparing need not fetch the event.
type entry struct {
	time  event.Time
	event *Header
}

const entrySize units.Bytes = 16

func (a entry) before(b entry) bool {
	return a.time < b.time || a.time == b.time && a.event.Key.Before(&b.event.Key)
}

func (h *heap) Len() int { return len(h.entries) }

func (h *heap) Min() *Header {
	if len(h.entries) == 0 {
		return nil
	}
	return h.entries[0].event
}

func (h *heap) Push(e *Header) {
	h.p.Do(platform.OpEnqueue)
	n := len(h.entries)
	if n == h.room {
		h.room = 2*n + 4
		h.addr = h.p.Allocate(units.Bytes(h.room) * entrySize)
	}
	h.entries = append(h.entries, entry{})
	h.raise(n, entry{e.Key.Time, e})
}

func (h *heap) Pop() { h.Remove(h.entries[0].event) }

// Remove sinks the hole to the bottom and raises the last entry from there,
// which takes half the comparisons of sinking that entry.
func (h *heap) Remove(e *Header) {
	h.p.Do(platform.OpDequeue)
	n, hole := len(h.entries)-1, int(e.slot)
	entries, last := h.entries[:n], h.entries[n]
	if h.entries = entries; hole == n {
		return
	}
	for child := 2*hole + 1; child < n; child = 2*hole + 1 {
		if child+1 < n && entries[child+1].before(entries[child]) {
			child++
		}
		entries[hole] = entries[child]
		entries[hole].event.slot, hole = int32(hole), child
	}
	if h.p.Emulated() {
		h.p.Loop(platform.SiteHeapDepth, h.chargePath(hole, int(e.slot), true))
	}
	h.raise(hole, last)
}

func (h *heap) raise(from int, x entry) {
	entries, hole := h.entries, from
	for hole > 0 && x.before(entries[(hole-1)/2]) {
		entries[hole] = entries[(hole-1)/2]
		entries[hole].event.slot, hole = int32(hole), (hole-1)/2
	}
	entries[hole], x.event.slot = x, int32(hole)
	if h.p.Emulated() {
		h.p.Write(h.addr+platform.Addr(hole)*platform.Addr(entrySize), entrySize)
		h.p.Loop(platform.SiteHeapRise, h.chargePath(from, hole, false))
	}
}

// chargePath charges the steps from an entry up to an ancestor, and returns their
// number. Doing so afterwards keeps the loops above free of hooks.
func (h *heap) chargePath(low, high int, choseChildren bool) (steps int) {
	for i := low; i > high; i, steps = (i-1)/2, steps+1 {
		h.p.Do(platform.OpHeapStep)
		h.p.Write(h.addr+platform.Addr(i)*platform.Addr(entrySize), entrySize)
		if choseChildren && (i%2 == 0 || i+1 < len(h.entries)) {
			h.p.Branch(platform.SiteHeapChild, i%2 == 0)
		}
	}
	return steps
}

func (h *heap) Find(key *event.Key, _ event.LP) *Header { return h.findBelow(0, key) }

// findBelow searches all entries that are no later than key.
func (h *heap) findBelow(i int, key *event.Key) *Header {
	if i >= len(h.entries) || h.entries[i].time > key.Time {
		return nil
	}
	h.p.Do(platform.OpHeapStep)
	h.p.Read(h.addr+platform.Addr(i)*platform.Addr(entrySize), entrySize)
	if x := h.entries[i]; x.time == key.Time && x.event.Key == *key {
		return x.event
	}
	if e := h.findBelow(2*i+1, key); e != nil {
		return e
	}
	return h.findBelow(2*i+2, key)
}
