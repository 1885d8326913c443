package kernel

import "github.com/twemu/twemu/internal/engine/event"

// Lineage carries a value from each committed event to its children. It holds
// only the children that have not been seen yet.
type Lineage[T any] map[uint64]T

// Inherit returns what the parent of e left it. A first event has no parent.
func (l Lineage[T]) Inherit(e Committed) (value T, hasParent bool) {
	value, hasParent = l[e.Key.ID]
	delete(l, e.Key.ID)
	return value, hasParent
}

// PassOn leaves a value to each child of e.
func (l Lineage[T]) PassOn(e Committed, value T) {
	for n := range e.Sends {
		l[event.ChildID(e.Key.ID, e.LP, n)] = value
	}
}
