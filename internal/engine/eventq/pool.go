package eventq

import (
	"fmt"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// MostEvents is the number of event buffers past which a run is given up, since
// its model is multiplying its events without bound.
const MostEvents = 50_000_000

// ErrTooMany ends such a run.
var ErrTooMany = fmt.Errorf("more than %d events are pending at once; check that the model's events do not multiply without bound", MostEvents)

// Supply makes the event buffers of one run.
type Supply[B any] struct {
	// Size is the emulated size of a buffer.
	Size units.Bytes
	made atomic.Int64
}

// Grow adds n new buffers, in the memory of p, to a free list.
func (s *Supply[B]) Grow(p *platform.Proc, free *FreeList[B], n int) {
	if s.made.Add(int64(n)) > MostEvents {
		p.Fail(ErrTooMany)
	}
	slab := prefetch.AppendNew(make([]*Event[B], 0, SlabSize), n)
	for i := range slab {
		slab[i].Addr = p.Allocate(s.Size)
	}
	for i := n - 1; i >= 0; i-- {
		free.Put(slab[i])
	}
}

// SlabSize is how many buffers it pays to make at once.
const SlabSize = 64

// FreeList is a stack of unused buffers, so the next one out is likely cached.
type FreeList[B any] struct {
	top    *Header
	length int
	warm   bool // the top has just been put
}

// Len returns the number of buffers.
func (f *FreeList[B]) Len() int { return f.length }

// Put adds a buffer.
func (f *FreeList[B]) Put(e *Event[B]) {
	e.next, f.top = f.top, &e.Header
	f.length, f.warm = f.length+1, true
}

// Take removes a buffer. There must be one.
func (f *FreeList[B]) Take() *Event[B] {
	e := f.top
	if f.top = e.next; !f.warm {
		prefetch.Line(f.top) // in a series, it was freed long ago and is filled next
	}
	f.length, f.warm = f.length-1, false
	return Of[B](e)
}

// MoveTo moves up to n buffers to another list, at the expense of p.
func (f *FreeList[B]) MoveTo(p *platform.Proc, other *FreeList[B], n int) {
	for range min(n, f.length) {
		e := f.Take()
		p.Do(platform.OpFree)
		p.Write(e.Addr, keySize)
		other.Put(e)
	}
}
