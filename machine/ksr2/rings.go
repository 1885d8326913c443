package ksr2

import (
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// place returns the first processor of each ring, and then procs.
func (r *Ring) place(procs int) []int {
	count := (procs + r.Processors - 1) / r.Processors
	var first []int
	for ring := range count {
		if r.Placement == "balanced" {
			first = append(first, (ring*procs+count-1)/count)
		} else {
			first = append(first, ring*r.Processors)
		}
	}
	return append(first, procs)
}

// rings carries requests. A request needs an empty slot on every ring that it
// travels, and its answer comes back in the same slot.
type rings struct {
	first               []int   // the processors of ring r are first[r] up to first[r+1]
	ringOf              []uint8 // by processor
	lower               []parts.Slots
	upper               parts.Slots
	sameRing, otherRing units.Duration // stalls when the rings are idle
}

func newRings(c *Config, procs int) rings {
	circuit := c.Ring.Clock.Time(c.Ring.SameRing)
	r := rings{
		first:    c.Ring.place(procs),
		upper:    parts.NewSlots(circuit/units.Duration(c.Ring.UpperSlots), parts.SharedReach),
		sameRing: circuit - c.hit(), otherRing: c.Ring.Clock.Time(c.Ring.OtherRing) - c.hit(),
	}
	for ring, end := range r.first[1:] {
		r.lower = append(r.lower, parts.NewSlots(circuit/units.Duration(c.Ring.Slots), parts.SharedReach))
		for len(r.ringOf) < end {
			r.ringOf = append(r.ringOf, uint8(ring))
		}
	}
	return r
}

// route takes a request from proc to others, which are in order, and returns the
// stall and whether the request had to leave its ring.
func (r *rings) route(proc int, others []int, at units.Duration) (stall units.Duration, left bool) {
	own := r.ringOf[proc]
	wait := r.lower[own].Take(at, 1)
	var longest units.Duration // wait on a ring further on, where copies of the request go side by side
	previous := own
	for _, other := range others {
		if other == len(r.ringOf) { // the free room, which is on every ring
			continue
		}
		ring := r.ringOf[other]
		if ring == own || ring == previous {
			continue
		}
		if !left {
			wait += r.upper.Take(at+wait, 1)
		}
		longest = max(longest, r.lower[ring].Take(at+wait, 1))
		previous, left = ring, true
	}
	if left {
		return r.otherRing + wait + longest, true
	}
	return r.sameRing + wait, false
}
