package eventq

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
)

// Shape is what a calendar has made of its past. It keeps its days for as long as they fit tolerably,
// so one that is built afresh from the same events can be a tenth faster or slower.
type Shape struct {
	daysPerUnit               float64
	events, buckets, patience int
	waste, pops               int // since its latest review
}

// Shape returns the zero value for all but a calendar with days.
func (q Queue[B]) Shape() Shape { return shapeOf(q.Set) }

func shapeOf(set Set) Shape {
	if c, ok := set.(*calendar); ok && c.day != lastDay {
		return Shape{c.daysPerUnit, c.length, len(c.buckets), c.patience, c.waste, c.pops}
	}
	return Shape{}
}

// Resume gives an empty calendar a shape, scaled for so many of its events. None of those is before the given time.
func (q Queue[B]) Resume(s Shape, events int, from event.Time) { resume(q.Set, s, events, from) }

func resume(set Set, s Shape, events int, from event.Time) {
	c, ok := set.(*calendar)
	if !ok || s.events == 0 || events <= 2*handful {
		return
	}
	share, n := float64(events)/float64(s.events), fewestBuckets
	for float64(n)*math.Sqrt2 < share*float64(s.buckets) {
		n *= 2
	}
	c.clearBuckets(n)
	c.daysPerUnit, c.patience = s.daysPerUnit*share, s.patience
	c.waste, c.pops = s.waste*n/s.buckets, s.pops*n/s.buckets
	c.day, c.outgrown, c.reviewAfter = dayOf(from, c.daysPerUnit)-1, 4*n, n*s.patience
}
