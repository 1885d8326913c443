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

// trend follows a value through a run of unknown length in bounded memory. It
// keeps the lowest and highest point of each bucket of time, so that a dip
// survives, and doubles the buckets' width whenever there are too many.
type trend struct {
	shift   uint // a bucket is 2^shift picoseconds
	buckets []bucket
}

type bucket struct{ low, high point }

func (t *trend) add(p point) {
	for p.at>>t.shift >= mostBuckets {
		t.shift++
		narrow := t.buckets
		t.buckets = t.buckets[:0]
		for _, b := range narrow {
			t.merge(b)
		}
	}
	t.merge(bucket{p, p})
}

func (t *trend) merge(b bucket) {
	if len(t.buckets) == 0 || t.buckets[len(t.buckets)-1].low.at>>t.shift != b.low.at>>t.shift {
		t.buckets = append(t.buckets, b)
		return
	}
	last := &t.buckets[len(t.buckets)-1]
	if b.low.value < last.low.value {
		last.low = b.low
	}
	if b.high.value > last.high.value {
		last.high = b.high
	}
}

func (t *trend) curve() (c curve) {
	for _, b := range t.buckets {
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
