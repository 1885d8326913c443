package eventq

import (
	"slices"

	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
)

// calendar is Brown's calendar queue, except that a day is sorted only when it
// comes. So inserting touches no other event, and tied or clustered times, which
// make the original linear, cost no more than a heap.
type calendar[B any] struct {
	p *platform.Proc
	// buckets holds the events of later days, unsorted, at day modulo its
	// length, which is a power of two.
	buckets     []*Event[B]
	daysPerUnit float64
	day         int64
	today       []entry[B] // the events that day began with, the earliest last
	late        heap[B]    // those for day or before that came since
	length      int

	// The day's width is reconsidered when there has been too much wasted effort.
	waste, pops, reviewAfter, patience int

	addr  platform.Addr
	room  int         // buckets that fit at addr
	spare []*Event[B] // scratch for rebuilding
	times []event.Time
}

const (
	fewestBuckets        = 16
	eventsPerDay         = 2
	crowdedDay           = 8 * eventsPerDay
	pointerSize          = 8
	tolerableWastePerPop = 2
)

func newCalendar[B any](p *platform.Proc) *calendar[B] {
	c := &calendar[B]{p: p, late: heap[B]{p: p}, daysPerUnit: 1, patience: 1}
	c.rebuild()
	return c
}

func (c *calendar[B]) Len() int { return c.length }

func (c *calendar[B]) Push(e *Event[B]) {
	if day := dayOf(e.Key.Time, c.daysPerUnit); day <= c.day {
		c.late.Push(e)
		c.waste += min(c.late.Len()-1, crowdedDay)
	} else {
		i := day & int64(len(c.buckets)-1)
		e.next, c.buckets[i] = c.buckets[i], e
		c.p.Do(platform.OpEnqueue)
		c.p.Write(c.addr+platform.Addr(i*pointerSize), pointerSize)
	}
	if c.length++; c.length > 2*len(c.buckets) {
		c.rebuild()
	}
}

func dayOf(t event.Time, daysPerUnit float64) int64 {
	const lastDay = 1 << 62
	if day := float64(t) * daysPerUnit; day < lastDay {
		return int64(day)
	}
	return lastDay
}

func (c *calendar[B]) Min() *Event[B] {
	if len(c.today) == 0 && len(c.late.entries) == 0 {
		if c.length == 0 {
			return nil
		}
		c.advance()
	}
	if len(c.late.entries) > 0 && c.lateIsFirst() {
		return c.late.entries[0].event
	}
	return c.today[len(c.today)-1].event
}

func (c *calendar[B]) lateIsFirst() bool {
	return len(c.today) == 0 || c.late.entries[0].before(c.today[len(c.today)-1])
}

func (c *calendar[B]) Pop() {
	if len(c.late.entries) > 0 && c.lateIsFirst() {
		c.late.Pop()
	} else {
		c.today = c.today[:len(c.today)-1]
		c.p.Do(platform.OpDequeue)
		c.p.Branch(platform.SiteDayOver, len(c.today) == 0)
	}
	c.length--
	if c.pops++; c.pops > c.reviewAfter {
		c.review()
	}
}

func (c *calendar[B]) Remove(e *Event[B]) {
	c.length--
	if slot := int(e.slot); slot < len(c.late.entries) && c.late.entries[slot].event == e {
		c.late.Remove(e)
		return
	}
	c.p.Do(platform.OpDequeue)
	day := dayOf(e.Key.Time, c.daysPerUnit)
	if day <= c.day {
		i, _ := slices.BinarySearchFunc(c.today, entry[B]{e.Key.Time, e}, c.laterFirst)
		i += slices.Index(c.today[i:], entry[B]{e.Key.Time, e}) // past any equal keys
		c.today = slices.Delete(c.today, i, i+1)
		return
	}
	i := day & int64(len(c.buckets)-1)
	c.p.Write(c.addr+platform.Addr(i*pointerSize), pointerSize)
	link := &c.buckets[i]
	for ; *link != e; link = &(*link).next {
		c.pass(*link)
	}
	*link = e.next
}

func (c *calendar[B]) pass(e *Event[B]) {
	c.p.Do(platform.OpCalendarStep)
	c.p.Read(e.Addr, keySize)
}

// advance turns to the next day that has events. There must be one.
func (c *calendar[B]) advance() {
	for empty := 0; len(c.today) == 0; empty++ {
		if empty > len(c.buckets) { // a whole year
			c.rebuild()
			empty = 0
		}
		c.day++
		bucket := c.day & int64(len(c.buckets)-1)
		if c.p.Emulated() {
			c.chargeDay(bucket)
		}
		today, link := c.today, &c.buckets[bucket]
		for e := *link; e != nil; e = *link {
			if dayOf(e.Key.Time, c.daysPerUnit) == c.day {
				*link, today = e.next, append(today, entry[B]{e.Key.Time, e})
			} else {
				link = &e.next
				c.waste++
			}
		}
		if c.today = today; len(today) == 0 {
			c.waste++
		}
	}
	c.sortToday()
}

func (c *calendar[B]) chargeDay(bucket int64) {
	c.p.Do(platform.OpCalendarStep)
	c.p.Write(c.addr+platform.Addr(bucket*pointerSize), pointerSize)
	length := 0
	for e := c.buckets[bucket]; e != nil; e, length = e.next, length+1 {
		c.pass(e)
	}
	if c.p.Branch(platform.SiteDayEmpty, length == 0); length > 0 {
		c.p.Loop(platform.SiteDayLength, length-1)
	}
}

func (c *calendar[B]) sortToday() {
	today := c.today
	if len(today) > crowdedDay {
		c.waste += 2 * tolerableWastePerPop * len(today)
		slices.SortFunc(today, c.laterFirst)
		return
	}
	for i := 1; i < len(today); i++ {
		x, j := today[i], i
		for ; j > 0 && today[j-1].before(x); j-- {
			today[j] = today[j-1]
		}
		today[j] = x
		c.p.Repeat(platform.OpCalendarStep, i-j)
		c.p.Loop(platform.SiteDayOrder, i-j)
	}
}

func (c *calendar[B]) laterFirst(a, b entry[B]) int {
	later := b.before(a)
	c.p.Do(platform.OpSortStep)
	c.p.Branch(platform.SiteDayOrder, later)
	switch {
	case later:
		return -1
	case a.before(b):
		return 1
	}
	return 0
}
