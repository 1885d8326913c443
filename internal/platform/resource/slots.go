package resource

import (
	"math/bits"

	"github.com/twemu/twemu/units"
)

// Slots is a resource whose time is cut into equal slots. It takes requests in
// any order at a fixed cost, by keeping a bit for each slot in a direct-mapped
// table. Requests further apart in time than the table reaches displace each
// other's bits, and some contention between them goes unseen.
type Slots struct {
	width units.Duration
	words []word // made at the first request, since many are never used
	mask  uint64
	// full is a run of slots known to be taken, so that a request need not walk
	// the whole backlog of a saturated resource.
	full struct{ from, until uint64 }

	taken, requests int64
	waited          float64 // picoseconds; a sum over many processors could overflow a Duration
}

// word holds slots 64*number to 64*number+63.
type word struct{ number, taken uint64 }

// The reach of a table, in words of 64 slots.
const (
	Shared = 4096 // for several processors, which may be far apart in time
	Alone  = 16   // for one processor, whose requests are nearly in order
)

// NewSlots returns an idle resource. Its reach must be a power of two.
func NewSlots(width units.Duration, reach int) Slots {
	return Slots{width: max(width, 1), mask: uint64(reach - 1)}
}

// Take reserves the first n free slots from the one in which at falls. It returns
// how much later the last of them begins than it would on an idle resource.
func (s *Slots) Take(at units.Duration, n int) (wait units.Duration) {
	if s.words == nil {
		s.words = make([]word, s.mask+1)
	}
	s.taken += int64(n)
	s.requests++
	slot := uint64(at) / uint64(s.width)
	// Mostly they all lie in one word. Whether it is idle is hard to predict, so
	// this takes the lowest free bits without asking.
	w := s.word(slot)
	free := ^w.taken &^ (1<<(slot%64) - 1)
	rest := free
	for range min(n-1, 64) {
		rest &= rest - 1
	}
	if rest == 0 {
		return s.queue(slot, at, n)
	}
	w.taken |= free ^ rest&(rest-1)
	wait = max(0, units.Duration(slot&^63+uint64(bits.TrailingZeros64(rest)+1-n))*s.width-at)
	s.waited += float64(wait)
	return wait
}

func (s *Slots) word(slot uint64) *word {
	w := &s.words[slot/64&s.mask]
	if w.number != slot/64 {
		*w = word{number: slot / 64}
	}
	return w
}

func (s *Slots) queue(slot uint64, at units.Duration, n int) (wait units.Duration) {
	if slot >= s.full.from && slot < s.full.until {
		slot = s.full.until
	} else {
		s.full.from = slot
	}
	for left := n; left > 0; {
		w := s.word(slot)
		free := ^w.taken >> (slot % 64)
		if free == 0 {
			slot = slot&^63 + 64
			continue
		}
		slot += uint64(bits.TrailingZeros64(free))
		w.taken |= 1 << (slot % 64)
		slot++
		left--
	}
	s.full.until = slot
	wait = max(0, units.Duration(slot-uint64(n))*s.width-at)
	s.waited += float64(wait)
	return wait
}

// Usage returns what s has served since it was last reset.
func (s *Slots) Usage() Usage {
	return Usage{Requests: s.requests, Busy: units.Duration(s.taken) * s.width, Waited: s.waited}
}

// ResetUsage forgets the counts, but not the reservations.
func (s *Slots) ResetUsage() { s.taken, s.requests, s.waited = 0, 0, 0 }
