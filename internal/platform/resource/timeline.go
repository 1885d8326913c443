package resource

import (
	"sort"

	"github.com/twemu/twemu/units"
)

// Timeline is a resource that serves requests of any length. It is exact, and
// stays small because the caller says which part of it is past.
// The zero value is idle. It must not be copied once used.
type Timeline struct {
	spans []span // in order, and apart from each other
	// Busy is the sum of the lengths reserved. The owner may reset it.
	Busy   units.Duration
	inline [8]span // backs spans at first, which saves the host a cache miss
}

type span struct{ start, end units.Duration }

// Reserve takes the first gap of the given length that begins at or after at,
// and returns its start. No request, now or later, may be for a time before past.
func (t *Timeline) Reserve(at, length, past units.Duration) (start units.Duration) {
	t.Busy += length
	if len(t.spans) == cap(t.spans) {
		t.forget(past)
	}
	spans := t.spans
	if n := len(spans); n == 0 || spans[n-1].end < at { // the usual case on a quiet network
		t.spans = append(t.spans, span{at, at + length})
		return at
	}
	i := t.firstAfter(at)
	for ; i < len(spans) && spans[i].start < at+length; i++ {
		at = spans[i].end
	}
	t.insert(i, span{at, at + length})
	return at
}

// Last returns what the next request will look at first, or nil. It is for prefetching.
func Last(t *Timeline) *units.Duration {
	if len(t.spans) == 0 {
		return nil
	}
	return &t.spans[len(t.spans)-1].end
}

// Earliest returns the start that Reserve would.
func (t *Timeline) Earliest(at, length units.Duration) units.Duration {
	for i := t.firstAfter(at); i < len(t.spans) && t.spans[i].start < at+length; i++ {
		at = t.spans[i].end
	}
	return at
}

// Block takes all that is free in a stretch of time, without counting it as Busy.
func (t *Timeline) Block(from, until units.Duration) {
	for from < until {
		i, end := t.firstAfter(from), until
		if i < len(t.spans) {
			if t.spans[i].start <= from {
				from = t.spans[i].end
				continue
			}
			end = min(end, t.spans[i].start)
		}
		t.insert(i, span{from, end})
		from = end
	}
}

// forget drops the spans that are past, if they are half of all. Otherwise the
// list grows, which keeps the copying to a constant for each request.
func (t *Timeline) forget(past units.Duration) {
	spans := t.spans
	if len(spans) == 0 {
		t.spans = t.inline[:0]
		return
	}
	if spans[(len(spans)-1)/2].end > past {
		return
	}
	kept := 0
	for _, s := range spans[len(spans)/2:] {
		if s.end > past {
			spans[kept] = s
			kept++
		}
	}
	t.spans = t.spans[:kept]
}

// firstAfter returns the index of the first span that ends after at.
func (t *Timeline) firstAfter(at units.Duration) int {
	const near = 8 // most requests fall among the last few spans
	spans := t.spans
	i := len(spans)
	if i > near && spans[i-near].end > at {
		return sort.Search(i-near, func(j int) bool { return spans[j].end > at })
	}
	for i > 0 && spans[i-1].end > at {
		i--
	}
	return i
}

// insert joins s to the spans that it touches, so that a long queue is one span.
func (t *Timeline) insert(i int, s span) {
	spans := t.spans
	joinsLeft := i > 0 && spans[i-1].end == s.start
	joinsRight := i < len(spans) && spans[i].start == s.end
	switch {
	case joinsLeft && joinsRight:
		spans[i-1].end = spans[i].end
		t.spans = spans[:i+copy(spans[i:], spans[i+1:])]
	case joinsLeft:
		spans[i-1].end = s.end
	case joinsRight:
		spans[i].start = s.start
	default:
		t.spans = append(t.spans, s)
		for spans, j := t.spans, len(spans); j > i; j-- {
			spans[j], spans[j-1] = spans[j-1], s
		}
	}
}
