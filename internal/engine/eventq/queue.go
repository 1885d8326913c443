// Package eventq has the pending-event sets, and the pool that events come from.
// Each charges the steps that it really takes.
package eventq

import (
	"unsafe"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Header is the part of an event that a queue looks at.
type Header struct {
	Key  event.Key
	next *Header
	Addr platform.Addr
	LP   event.LP
	slot int32 // where its queue keeps it, if that queue needs to know
}

// Event is a buffer that holds one event. B is whatever else an engine keeps in it.
type Event[B any] struct {
	Header // must come first: see [Of]
	Body   B
}

// Of returns the event that begins with h, which must be an Event[B] or nil.
func Of[B any](h *Header) *Event[B] { return (*Event[B])(unsafe.Pointer(h)) }

// keySize is the emulated size of the part of an event that a queue looks at.
const keySize units.Bytes = 32

// Set is a set of events ordered by key. Equal keys may coexist. Sets see only
// headers, so they are compiled once, and not again for every model.
type Set interface {
	Push(e *Header)
	// Min returns the first event, or nil.
	Min() *Header
	// Pop removes the event that Min has just returned.
	Pop()
	// Remove removes any event of the set.
	Remove(e *Header)
	// Find returns the event with the given key, which is for lp, or nil.
	Find(key *event.Key, lp event.LP) *Header
	Len() int
}

// Queue is a [Set] that holds events of one type.
type Queue[B any] struct{ Set }

func (q Queue[B]) Push(e *Event[B])   { q.Set.Push(&e.Header) }
func (q Queue[B]) Min() *Event[B]     { return (*Event[B])(unsafe.Pointer(q.Set.Min())) }
func (q Queue[B]) Remove(e *Event[B]) { q.Set.Remove(&e.Header) }

func (q Queue[B]) Find(key *event.Key, lp event.LP) *Event[B] { return Of[B](q.Set.Find(key, lp)) }

// Kinds names the implementations.
var Kinds = []string{"calendar", "skew", "splay", "heap", "list", "splay_on_insert"}

// New returns an empty queue of one of the Kinds, whose steps are charged to p.
func New[B any](kind string, p *platform.Proc) Queue[B] { return Queue[B]{newSet(kind, p)} }

func newSet(kind string, p *platform.Proc) Set {
	switch kind {
	case "skew":
		return &skew{tree: newTree(p)}
	case "splay":
		return &splay{tree: newTree(p)}
	case "splay_on_insert":
		return &splay{tree: newTree(p), onInsert: true}
	case "heap":
		return &heap{p: p}
	case "list":
		return &list{p: p}
	}
	return newCalendar(p)
}
