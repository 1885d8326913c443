package eventq

import (
	"math"
	"math/bits"
	"slices"

	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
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
	today       heap[B] // the events of day and before
	length      int

	// The day's width is reconsidered when there has been too much wasted effort.
	waste, pops, patience int

	addr  platform.Addr
	room  int         // buckets that fit at addr
	spare []*Event[B] // scratch for rebuilding
	times []event.Time
}

const (
	fewestBuckets = 16
	eventsPerDay  = 2
	crowdedDay    = 8 * eventsPerDay
	pointerSize   = 8
)

func newCalendar[B any](p *platform.Proc) *calendar[B] {
	c := &calendar[B]{p: p, today: heap[B]{p: p}, daysPerUnit: 1, patience: 1}
	c.rebuild()
	return c
}

func (c *calendar[B]) Len() int { return c.length }

func (c *calendar[B]) dayOf(t event.Time) int64 {
	const lastDay = 1 << 62
	if day := float64(t) * c.daysPerUnit; day < lastDay {
		return int64(day)
	}
	return lastDay
}

func (c *calendar[B]) bucket(day int64, mode platform.Mode) **Event[B] {
	i := day & int64(len(c.buckets)-1)
	c.p.Touch(c.addr+platform.Addr(i*pointerSize), pointerSize, mode)
	return &c.buckets[i]
}

func (c *calendar[B]) Push(e *Event[B]) {
	c.p.Do(platform.OpEnqueue)
	c.file(e)
	if c.length++; c.length > 2*len(c.buckets) {
		c.rebuild()
	}
}

func (c *calendar[B]) file(e *Event[B]) {
	day := c.dayOf(e.Key.Time)
	if day <= c.day {
		c.today.add(e)
		return
	}
	head := c.bucket(day, platform.Write)
	e.next, *head = *head, e
}

func (c *calendar[B]) Min() *Event[B] {
	if len(c.today.entries) == 0 {
		if c.length == 0 {
			return nil
		}
		c.advance()
	}
	return c.today.entries[0].event
}

func (c *calendar[B]) Pop() {
	c.p.Do(platform.OpDequeue)
	c.today.removeAt(0)
	c.length--
	if len(c.today.entries) > crowdedDay {
		c.waste += crowdedDay
	}
	if c.pops++; c.pops > len(c.buckets)*c.patience {
		c.review()
	}
}

func (c *calendar[B]) Remove(e *Event[B]) {
	c.p.Do(platform.OpDequeue)
	c.length--
	day := c.dayOf(e.Key.Time)
	if day <= c.day {
		c.today.removeAt(int(e.slot))
		return
	}
	link := c.bucket(day, platform.Write)
	for *link != e {
		c.pass(*link)
		link = &(*link).next
	}
	*link = e.next
}

func (c *calendar[B]) pass(e *Event[B]) {
	c.p.Do(platform.OpCalendarStep)
	c.p.Read(e.Addr, keySize)
}

// advance turns to the next day that has events. There must be one.
func (c *calendar[B]) advance() {
	for range len(c.buckets) {
		c.day++
		c.p.Do(platform.OpCalendarStep)
		link := c.bucket(c.day, platform.Write)
		for e := *link; e != nil; e = *link {
			c.pass(e)
			if c.dayOf(e.Key.Time) == c.day {
				*link = e.next
				c.today.add(e)
			} else {
				link = &e.next
				c.waste++
			}
		}
		if len(c.today.entries) > 0 {
			return
		}
		c.waste++
	}
	c.rebuild() // a whole year was empty
}

// review rebuilds a calendar that fits its events badly. Where rebuilding does
// not help, as with tied times, it waits twice as long before the next try.
func (c *calendar[B]) review() {
	const tolerableWastePerPop, mostPatience = 2, 64
	if before := c.daysPerUnit; c.waste > tolerableWastePerPop*c.pops || c.length < len(c.buckets)/8-fewestBuckets {
		c.rebuild()
		if change := c.daysPerUnit / before; change > 0.5 && change < 2 {
			c.patience = min(2*c.patience, mostPatience)
		} else {
			c.patience = 1
		}
	}
	c.waste, c.pops = 0, 0
}

// rebuild fits the number of buckets and the width of a day to the events. The
// first of them ends up in today.
func (c *calendar[B]) rebuild() {
	all := c.spare[:0]
	for _, x := range c.today.entries {
		all = append(all, x.event)
	}
	for _, e := range c.buckets {
		for ; e != nil; e = e.next {
			all = append(all, e)
		}
	}
	c.spare, c.today.entries = all, c.today.entries[:0]

	n := max(fewestBuckets, 1<<bits.Len(uint(len(all))))
	c.buckets = slices.Grow(c.buckets[:0], n)[:n]
	clear(c.buckets)
	if n > c.room {
		c.room, c.addr = n, c.p.Allocate(units.Bytes(n*pointerSize))
	}
	c.chooseDays(all)
	for _, e := range all {
		c.pass(e)
		c.file(e)
	}
}

// chooseDays sets the width of a day from the spacing of the earliest quarter of
// the events, since that is where days are sorted and searched.
func (c *calendar[B]) chooseDays(all []*Event[B]) {
	const sampleSize = 256
	if len(all) == 0 {
		c.day = -1
		return
	}
	first, stride := event.Forever, 1+len(all)/sampleSize
	c.times = c.times[:0]
	for i, e := range all {
		first = min(first, e.Key.Time)
		if i%stride == 0 {
			c.times = append(c.times, e.Key.Time)
		}
	}
	slices.Sort(c.times)
	for i := len(c.times) / 4; i < len(c.times); i++ {
		rate := float64(max(i, 1)*stride) / eventsPerDay / float64(c.times[i]-first)
		if rate < math.MaxFloat64 {
			c.daysPerUnit = rate
			break
		}
	}
	c.day = c.dayOf(first)
}
