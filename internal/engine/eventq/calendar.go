package eventq

import (
	"slices"
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
)

// calendar is Brown's calendar queue, except that a day is sorted only when it
// comes. So inserting touches no other event, and tied or clustered times, which
// make the original linear, cost no more than a heap.
type calendar struct {
	p *platform.Proc
	// buckets holds the events of later days, unsorted, at day modulo its
	// length, which is a power of two.
	buckets     []*Header
	daysPerUnit float64
	day         int64
	today       []entry // the events that day began with, the earliest last
	late        heap    // those for day or before that came since
	outgrown    int     // the length at which it is rebuilt
	length      int

	// The day's width is reconsidered when there has been too much wasted effort.
	waste, pops, reviewAfter, patience int

	addr   platform.Addr
	room   int       // buckets that fit at addr
	ranks  bool      // mispredicted branches are dear, so days are sorted by rank
	ranked []entry   // scratch for that
	spare  []*Header // scratch for rebuilding
	times  []event.Time
}

const (
	fewestBuckets        = 16
	eventsPerDay         = 4
	crowdedDay           = 24
	fewestToPrefetch     = 2048 // buckets; a smaller calendar stays in the cache
	lastDay              = 1 << 62
	handful              = 8
	pointerSize          = 8
	tolerableWastePerPop = 2
)

func newCalendar(p *platform.Proc) *calendar {
	c := &calendar{p: p, late: heap{p: p}, daysPerUnit: 1, patience: 1, ranks: !p.Emulated() || p.Cost(platform.OpMispredict) > 0}
	p.NoteHot(prefetch.Of(c))
	c.rebuild()
	return c
}

func (c *calendar) Len() int { return c.length }

func (c *calendar) Push(e *Header) {
	if day := dayOf(e.Key.Time, c.daysPerUnit); day <= c.day {
		c.late.Push(e)
		c.waste += min(c.late.Len()-1, crowdedDay)
	} else {
		i := day & int64(len(c.buckets)-1)
		e.next, c.buckets[i] = c.buckets[i], e
		c.p.Do(platform.OpEnqueue)
		c.p.Write(c.addr+platform.Addr(i*pointerSize), pointerSize)
	}
	if c.length++; c.length > c.outgrown {
		c.rebuild()
	}
}

func dayOf(t event.Time, daysPerUnit float64) int64 {
	if day := float64(t) * daysPerUnit; day < lastDay {
		return int64(day)
	}
	return lastDay
}

func (c *calendar) Min() *Header {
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

func (c *calendar) lateIsFirst() bool {
	return len(c.today) == 0 || c.late.entries[0].before(c.today[len(c.today)-1])
}

func (c *calendar) Pop() {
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

func (c *calendar) Remove(e *Header) {
	c.length--
	if slot := int(e.slot); slot < len(c.late.entries) && c.late.entries[slot].event == e {
		c.late.Remove(e)
		return
	}
	c.p.Do(platform.OpDequeue)
	day := dayOf(e.Key.Time, c.daysPerUnit)
	if day <= c.day {
		i, _ := slices.BinarySearchFunc(c.today, entry{e.Key.Time, e}, c.laterFirst)
		i += slices.Index(c.today[i:], entry{e.Key.Time, e}) // past any equal keys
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

func (c *calendar) Find(key *event.Key, lp event.LP) *Header {
	if day := dayOf(key.Time, c.daysPerUnit); day > c.day {
		e := c.buckets[day&int64(len(c.buckets)-1)]
		for ; e != nil && e.Key != *key; e = e.next {
			c.pass(e)
		}
		return e
	}
	i := sort.Search(len(c.today), func(i int) bool {
		c.p.Do(platform.OpSortStep)
		return !key.Before(&c.today[i].event.Key)
	})
	if i < len(c.today) && c.today[i].event.Key == *key {
		return c.today[i].event
	}
	return c.late.Find(key, lp)
}
