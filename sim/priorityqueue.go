package sim

import (
	"cmp"
	"iter"
	"slices"
)

// PriorityQueue gives up the item of the least priority first, and among equal
// ones the oldest. It is a container, as [List] describes.
type PriorityQueue[P cmp.Ordered, T any] struct {
	heap   List[ranked[P, T]]
	pushed uint64
}

type ranked[P cmp.Ordered, T any] struct {
	priority P
	serial   uint64
	item     T
}

func (a *ranked[P, T]) compare(b *ranked[P, T]) int {
	return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.serial, b.serial))
}

// Len returns the number of items.
func (q PriorityQueue[P, T]) Len() int { return q.heap.Len() }

// Push adds an item.
func (q *PriorityQueue[P, T]) Push(c Handler, priority P, item T) {
	heap, a := q.heap.change(c)
	added, hole := ranked[P, T]{priority, q.pushed, item}, heap.Len()
	q.pushed++
	heap.Insert(a, hole, added)
	for ; hole > 0 && added.compare(heap.At((hole-1)/2)) < 0; hole = (hole - 1) / 2 {
		*heap.Edit(a, hole) = *heap.At((hole - 1) / 2)
	}
	if hole < heap.Len()-1 {
		*heap.Edit(a, hole) = added
	}
}

// Front returns what Pop would.
func (q PriorityQueue[P, T]) Front() (priority P, item T) {
	checkNotEmpty(q.Len())
	first := q.heap.items.At(0)
	return first.priority, first.item
}

// Pop removes the first item, and returns it with its priority. There must be one.
func (q *PriorityQueue[P, T]) Pop(c Handler) (priority P, item T) {
	priority, item = q.Front()
	heap, a := q.heap.change(c)
	length, hole := heap.Len()-1, 0
	last := heap.Remove(a, length)
	for child := 1; child < length; hole, child = child, 2*child+1 {
		if child+1 < length && heap.At(child+1).compare(heap.At(child)) < 0 {
			child++
		}
		if last.compare(heap.At(child)) < 0 {
			break
		}
		*heap.Edit(a, hole) = *heap.At(child)
	}
	if length > 0 {
		*heap.Edit(a, hole) = last
	}
	return priority, item
}

// All visits the items in the order in which Pop would return them. It sorts a copy of them first.
func (q PriorityQueue[P, T]) All() iter.Seq2[P, T] {
	return func(yield func(P, T) bool) {
		sorted := make([]ranked[P, T], 0, q.Len())
		for _, r := range q.heap.All() {
			sorted = append(sorted, r)
		}
		slices.SortFunc(sorted, func(a, b ranked[P, T]) int { return a.compare(&b) })
		for _, r := range sorted {
			if !yield(r.priority, r.item) {
				return
			}
		}
	}
}

// Clear removes all items at once.
func (q *PriorityQueue[P, T]) Clear() { *q = PriorityQueue[P, T]{} }
