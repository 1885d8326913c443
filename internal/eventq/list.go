package eventq

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
)

// list is a sorted, singly linked list, searched from its head.
type list[B any] struct {
	p      *platform.Proc
	head   *Event[B]
	length int
}

func (l *list[B]) Len() int       { return l.length }
func (l *list[B]) Min() *Event[B] { return l.head }
func (l *list[B]) Pop()           { l.Remove(l.head) }

func (l *list[B]) Push(e *Event[B]) {
	l.p.Do(platform.OpEnqueue)
	link := &l.head
	passed := 0
	for ; *link != nil && (*link).Key.Before(&e.Key); passed++ {
		link = l.pass(*link)
	}
	l.p.Loop(platform.SiteListEnd, passed)
	e.next, *link = *link, e
	l.length++
}

func (l *list[B]) Remove(e *Event[B]) {
	l.p.Do(platform.OpDequeue)
	link := &l.head
	for *link != e {
		link = l.pass(*link)
	}
	*link = e.next
	l.length--
}

func (l *list[B]) pass(e *Event[B]) **Event[B] {
	l.p.Do(platform.OpListStep)
	l.p.Follow(e.Addr, keySize)
	return &e.next
}

func (l *list[B]) Find(key *event.Key, _ event.LP) *Event[B] {
	e := l.head
	for e != nil && e.Key != *key {
		e = *l.pass(e)
	}
	return e
}
