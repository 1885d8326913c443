package runreport

import (
	"sort"

	"github.com/twemu/twemu/units"
)

// point is a value at a machine time.
type point struct {
	at    units.Duration
	value float64
}

// curve is points in order of time.
type curve []point

// before returns the last value before a time, or zero if there is none.
func (c curve) before(t units.Duration) float64 {
	if i := sort.Search(len(c), func(i int) bool { return c[i].at >= t }); i > 0 {
		return c[i-1].value
	}
	return 0
}

const mostBuckets = 256

// envelope follows a value through a run of unknown length in bounded memory. It
// keeps the lowest and highest point of each bucket of time, so that a dip
// survives, and doubles the buckets' width whenever there are too many.
type envelope struct {
	shift   uint // a bucket is 2^shift picoseconds
	buckets []bucket
}

type bucket struct{ low, high point }

func (e *envelope) add(p point) {
	for p.at>>e.shift >= mostBuckets {
		e.shift++
		narrow := e.buckets
		e.buckets = e.buckets[:0]
		for _, b := range narrow {
			e.merge(b)
		}
	}
	e.merge(bucket{p, p})
}

func (e *envelope) merge(b bucket) {
	if len(e.buckets) == 0 || e.buckets[len(e.buckets)-1].low.at>>e.shift != b.low.at>>e.shift {
		e.buckets = append(e.buckets, b)
		return
	}
	last := &e.buckets[len(e.buckets)-1]
	if b.low.value < last.low.value {
		last.low = b.low
	}
	if b.high.value > last.high.value {
		last.high = b.high
	}
}

func (e *envelope) curve() (c curve) {
	for _, b := range e.buckets {
		switch {
		case b.low == b.high:
			c = append(c, b.low)
		case b.low.at <= b.high.at:
			c = append(c, b.low, b.high)
		default:
			c = append(c, b.high, b.low)
		}
	}
	return c
}
