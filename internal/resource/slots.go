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

	taken, requests int64
	waited          units.Duration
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
	slot := uint64(at) / uint64(s.width)
	for left := n; left > 0; {
		w := &s.words[slot/64&s.mask]
		if w.number != slot/64 {
			*w = word{number: slot / 64}
		}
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
	wait = max(0, units.Duration(slot-uint64(n))*s.width-at)
	s.taken += int64(n)
	s.requests++
	s.waited += wait
	return wait
}

// Usage returns what s has served since it was last reset.
func (s *Slots) Usage() Usage {
	return Usage{Requests: s.requests, Busy: units.Duration(s.taken) * s.width, Waited: s.waited.Seconds()}
}

// ResetUsage forgets the counts, but not the reservations.
func (s *Slots) ResetUsage() { s.taken, s.requests, s.waited = 0, 0, 0 }
