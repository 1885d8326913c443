// Package eventq has the pending-event sets, and the pool that events come from.
// Each charges the steps that it really takes.
package eventq

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Event is a buffer that holds one event. B is whatever else an engine keeps in it.
type Event[B any] struct {
	Key  event.Key
	next *Event[B]
	Addr platform.Addr
	LP   event.LP
	slot int32 // where its queue keeps it, if that queue needs to know
	Body B
}

// keySize is the emulated size of the part of an event that a queue looks at.
const keySize units.Bytes = 32

// Queue is a set of events ordered by key. Equal keys may coexist.
type Queue[B any] interface {
	Push(e *Event[B])
	// Min returns the first event, or nil.
	Min() *Event[B]
	// Pop removes the event that Min has just returned.
	Pop()
	// Remove removes any event of the set.
	Remove(e *Event[B])
	// Find returns the event with the given key, which is for lp, or nil.
	Find(key *event.Key, lp event.LP) *Event[B]
	Len() int
}

// Kinds names the implementations.
var Kinds = []string{"calendar", "skew", "splay", "heap", "list"}

// New returns an empty queue of one of the Kinds, whose steps are charged to p.
func New[B any](kind string, p *platform.Proc) Queue[B] {
	switch kind {
	case "skew":
		return &skew[B]{tree: newTree[B](p)}
	case "splay":
		return &splay[B]{tree: newTree[B](p)}
	case "heap":
		return &heap[B]{p: p}
	case "list":
		return &list[B]{p: p}
	}
	return newCalendar[B](p)
}
