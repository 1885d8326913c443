package resource

import (
	"slices"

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
	if t.Busy += length; len(t.spans) == cap(t.spans) {
		t.makeRoom(past)
	}
	spans, next := t.spans, span{at, at + length}
	if n := len(spans); n > 0 && spans[n-1].end >= at { // on a quiet network, it is not
		i := firstAfter(spans[:n-1], at-1)
		if spans[i].start <= next.end {
			return t.join(i, at, length)
		}
		later := spans[i:]
		for j := range later {
			later[j], next = next, later[j]
		}
	}
	t.spans = append(t.spans, next)
	return at
}

// join is Reserve for a request that meets the span at i. It becomes part of a span, so that a long queue is a single one.
func (t *Timeline) join(i int, at, length units.Duration) (start units.Duration) {
	spans := t.spans
	if spans[i].start == at+length {
		spans[i].start = at
		return at
	}
	for i+1 < len(spans) && spans[i+1].start < spans[i].end+length {
		i++
	}
	start = spans[i].end
	if spans[i].end += length; i+1 < len(spans) && spans[i+1].start == spans[i].end {
		spans[i+1].start = spans[i].start
		t.spans = spans[:i+copy(spans[i:], spans[i+1:])]
	}
	return start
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
	for i := firstAfter(t.spans, at); i < len(t.spans) && t.spans[i].start < at+length; i++ {
		at = t.spans[i].end
	}
	return at
}

// Block takes all that is free in a stretch of time, without counting it as Busy.
func (t *Timeline) Block(from, until units.Duration) {
	for from < until {
		i, end := firstAfter(t.spans, from), until
		if i < len(t.spans) {
			if t.spans[i].start <= from {
				from = t.spans[i].end
				continue
			}
			end = min(end, t.spans[i].start)
		}
		t.Reserve(from, end-from, 0)
		t.Busy -= end - from
		from = end
	}
}

// makeRoom drops the spans that are past, if they are half of all. Otherwise the
// list grows, which keeps the copying to a constant for each request.
func (t *Timeline) makeRoom(past units.Duration) {
	switch spans := t.spans; {
	case len(spans) == 0:
		t.spans = t.inline[:0]
	case spans[(len(spans)-1)/2].end > past:
		t.spans = slices.Grow(spans, 1)
	default:
		t.spans = spans[:copy(spans, spans[firstAfter(spans, past):])]
	}
}

// firstAfter returns the index of the first span that ends after at. Most requests fall among the last few, so it goes back in strides.
func firstAfter(spans []span, at units.Duration) int {
	const stride = 8
	i := len(spans)
	for i > stride && spans[i-stride].end > at {
		i -= stride
	}
	for uint(i-1) < uint(len(spans)) && spans[i-1].end > at {
		i--
	}
	return i
}
