package eventq

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// list is a sorted, singly linked list, searched from its head.
type list struct {
	p      *platform.Proc
	head   *Header
	length int
}

func (l *list) Len() int     { return l.length }
func (l *list) Min() *Header { return l.head }
func (l *list) Pop()         { l.Remove(l.head) }

func (l *list) Push(e *Header) {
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

func (l *list) Remove(e *Header) {
	l.p.Do(platform.OpDequeue)
	link := &l.head
	for *link != e {
		link = l.pass(*link)
	}
	*link = e.next
	l.length--
}

func (l *list) pass(e *Header) **Header {
	l.p.Do(platform.OpListStep)
	l.p.Follow(e.Addr, keySize)
	return &e.next
}

func (l *list) Find(key *event.Key, _ event.LP) *Header {
	e := l.head
	for e != nil && e.Key != *key {
		e = *l.pass(e)
	}
	return e
}
