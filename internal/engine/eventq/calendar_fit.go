package eventq

import (
	"math"
	"math/bits"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// review rebuilds a calendar that fits its events badly. Where rebuilding does
// not help, as with tied times, it waits twice as long before the next try.
func (c *calendar) review() {
	const mostPatience = 64
	if before := c.daysPerUnit; c.waste > tolerableWastePerPop*c.pops || c.length < len(c.buckets)/8-fewestBuckets {
		c.rebuild()
		if change := c.daysPerUnit / before; change > 0.5 && change < 2 {
			c.patience = min(2*c.patience, mostPatience)
		} else {
			c.patience = 1
		}
	}
	c.waste, c.pops, c.reviewAfter = 0, 0, len(c.buckets)*c.patience
}

// rebuild fits the number of buckets and the width of a day to the events.
func (c *calendar) rebuild() {
	all := c.spare[:0]
	for _, entries := range [...][]entry{c.today, c.late.entries} {
		for _, x := range entries {
			all = append(all, x.event)
		}
	}
	for _, e := range c.buckets {
		for ; e != nil; e = e.next {
			all = append(all, e)
		}
	}
	c.spare, c.today, c.late.entries = all, c.today[:0], c.late.entries[:0]

	n := max(fewestBuckets, 1<<bits.Len(uint(len(all)/2)))
	c.clearBuckets(n)
	if len(all) <= handful { // too few to be worth days, so all go in the heap
		c.day, c.outgrown = lastDay, 2*handful
		for _, e := range all {
			c.late.Push(e)
		}
		return
	}
	c.outgrown = 4 * n
	c.chooseDays(all)
	for _, e := range all {
		c.pass(e)
		head := &c.buckets[dayOf(e.Key.Time, c.daysPerUnit)&int64(n-1)]
		e.next, *head = *head, e
	}
}

func (c *calendar) clearBuckets(n int) {
	c.buckets = slices.Grow(c.buckets[:0], n)[:n]
	clear(c.buckets)
	if n > c.room {
		c.room, c.addr = n, c.p.Allocate(units.Bytes(n*pointerSize))
	}
	c.p.Write(c.addr, units.Bytes(n*pointerSize))
}

// chooseDays sets the width of a day from the spacing of the earliest quarter of
// the events, since that is where days are sorted and searched.
func (c *calendar) chooseDays(all []*Header) {
	const sampleSize = 256
	first, stride := event.Forever, 1+len(all)/sampleSize
	c.times = c.times[:0]
	for i, e := range all {
		first = min(first, e.Key.Time)
		if i%stride == 0 {
			c.times = append(c.times, e.Key.Time)
		}
	}
	slices.Sort(c.times)
	c.p.Repeat(platform.OpSortStep, len(c.times)*bits.Len(uint(len(c.times))))
	for i := len(c.times) / 4; i < len(c.times); i++ {
		rate := float64(max(i, 1)*stride) / eventsPerDay / float64(c.times[i]-first)
		if rate < math.MaxFloat64 {
			c.daysPerUnit = rate
			break
		}
	}
	c.day = dayOf(first, c.daysPerUnit) - 1
}
