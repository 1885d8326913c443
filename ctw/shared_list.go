package ctw

import (
	"container/heap"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// sharedList is an LP's events as a binary heap that any processor may use. Each
// step is charged to the one that holds its lock.
type sharedList[M any] struct {
	lock   platform.Lock
	holder *platform.Proc
	events []event.Send[M]
	// Emulated, the heap has room for so many events of a size at addr.
	addr platform.Addr
	room int
	size units.Bytes
}

func (l *sharedList[M]) insert(p *platform.Proc, s *event.Send[M]) {
	l.lock.Acquire(p)
	l.holder = p
	p.Do(platform.OpEnqueue)
	n := len(l.events)
	if n == l.room {
		l.room = 2*n + 4
		l.addr = p.Allocate(units.Bytes(l.room) * l.size)
	}
	l.events = append(l.events, *s)
	l.charge(n)
	heap.Fix(l, n)
	l.lock.Release(p)
}

// takeBefore removes the first event if it precedes bound.
func (l *sharedList[M]) takeBefore(p *platform.Proc, bound *event.Key) (first event.Send[M], found bool) {
	l.lock.Acquire(p)
	l.holder = p
	if key := l.next(p); key.Before(bound) {
		p.Do(platform.OpDequeue)
		first, found = l.events[0], true
		heap.Pop(l)
	}
	l.lock.Release(p)
	return first, found
}

// next returns the first key. Without the lock, nobody may be changing the list.
func (l *sharedList[M]) next(p *platform.Proc) event.Key {
	if len(l.events) == 0 {
		return event.Last
	}
	p.Read(l.addr, l.size)
	return l.events[0].Key
}

func (l *sharedList[M]) charge(i int) {
	l.holder.Do(platform.OpHeapStep)
	l.holder.Write(l.addr+platform.Addr(i)*platform.Addr(l.size), l.size)
}

// The rest is heap.Interface. Events are appended and read in place, to spare boxing them.

func (l *sharedList[M]) Len() int           { return len(l.events) }
func (l *sharedList[M]) Less(i, j int) bool { return l.events[i].Key.Before(&l.events[j].Key) }
func (l *sharedList[M]) Push(any)           {}

func (l *sharedList[M]) Swap(i, j int) {
	l.events[i], l.events[j] = l.events[j], l.events[i]
	l.charge(i)
}

func (l *sharedList[M]) Pop() any {
	l.events = l.events[:len(l.events)-1]
	return nil
}
