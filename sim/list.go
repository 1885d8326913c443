package sim

import (
	"fmt"
	"iter"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/event"
)

// Handler is the [Context] of any model. A container asks for it wherever it is changed.
type Handler interface {
	access() (*containers.Access, int32)
}

func (c *Context[M]) access() (*containers.Access, int32) {
	return &c.frame.Containers, int32(c.frame.LP)
}

// List is a sequence of any length, for an LP's state. The zero List is empty.
//
// Like [Queue], [PriorityQueue] and [Map], it rolls back at the cost of what an event
// changed in it. Its items may be whatever a state may hold, other containers too. A
// copy of a container is no new one: change it only in place, in the state or through Edit.
type List[T any] struct{ items *containers.Ring[T] }

// change returns the ring, which it makes if need be.
func (l *List[T]) change(c Handler) (*containers.Ring[T], *containers.Access) {
	a, lp := c.access()
	if l.items == nil {
		l.items = containers.NewRing[T](a, lp)
	}
	l.items.CheckOwner(lp)
	return l.items, a
}

func checkIndex(i, length int) {
	if uint(i) >= uint(length) {
		panic(event.Misuse(fmt.Sprintf("asks for item %d of a container that has %d", i, length)))
	}
}

// Len returns the number of items.
func (l List[T]) Len() int { return l.items.Len() }

// At returns item i, counting from zero.
func (l List[T]) At(i int) T {
	checkIndex(i, l.Len())
	return *l.items.At(i)
}

// All visits the items in order, with their indices.
func (l List[T]) All() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		for i := 0; i < l.Len() && yield(i, *l.items.At(i)); {
			i++
		}
	}
}

// Edit returns item i, to be changed in place. The pointer is good until the
// list's length changes or the handler returns.
func (l *List[T]) Edit(c Handler, i int) *T {
	checkIndex(i, l.Len())
	items, a := l.change(c)
	return items.Edit(a, i)
}

// Set replaces item i.
func (l *List[T]) Set(c Handler, i int, item T) { *l.Edit(c, i) = item }

// Append adds an item at the end.
func (l *List[T]) Append(c Handler, item T) {
	items, a := l.change(c)
	items.Insert(a, items.Len(), item)
}

// Insert puts an item before item i, or at the end if i is Len. Like Remove, it
// takes time in proportion to the distance from the nearer end.
func (l *List[T]) Insert(c Handler, i int, item T) {
	if i != l.Len() {
		checkIndex(i, l.Len())
	}
	items, a := l.change(c)
	items.Insert(a, i, item)
}

// Remove takes item i out, and returns it.
func (l *List[T]) Remove(c Handler, i int) T {
	checkIndex(i, l.Len())
	items, a := l.change(c)
	return items.Remove(a, i)
}

// Clear removes all items at once.
func (l *List[T]) Clear() { l.items = nil }

// Queue holds any number of items, first in, first out. It is a container, as [List] describes.
type Queue[T any] struct{ list List[T] }

func checkNotEmpty(length int) {
	if length == 0 {
		panic(event.Misuse("asks for the first item of an empty queue; look at its Len first"))
	}
}

// Len returns the number of items.
func (q Queue[T]) Len() int { return q.list.Len() }

// Push adds an item at the back.
func (q *Queue[T]) Push(c Handler, item T) { q.list.Append(c, item) }

// Pop removes the item at the front, and returns it. There must be one.
func (q *Queue[T]) Pop(c Handler) T {
	checkNotEmpty(q.Len())
	items, a := q.list.change(c)
	return items.Remove(a, 0)
}

// Front returns the item that Pop would.
func (q Queue[T]) Front() T {
	checkNotEmpty(q.Len())
	return *q.list.items.At(0)
}

// All visits the items from the front, with their positions.
func (q Queue[T]) All() iter.Seq2[int, T] { return q.list.All() }

// Clear removes all items at once.
func (q *Queue[T]) Clear() { q.list.Clear() }
