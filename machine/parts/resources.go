package parts

import (
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Slots is a resource whose time is cut into equal slots, such as a bus or a memory bank.
// It takes requests in any order of time, as a [Memory] must.
//
//	Take(at units.Duration, n int) (wait units.Duration)  reserves the first n free slots from at on
//	Usage() nic.Usage                                     what it has served
//	ResetUsage()                                          forgets that, but not the reservations
type Slots = resource.Slots

// How far apart in time two requests may be and still contend, in units of 64 slots.
const (
	SharedReach  = resource.Shared // for several processors, whose clocks may be far apart
	PrivateReach = resource.Alone  // for one processor, whose requests are nearly in order
)

// NewSlots returns an idle resource with slots of the given length. Its reach must be a power of two.
func NewSlots(length units.Duration, reach int) Slots { return resource.NewSlots(length, reach) }

// UsageOf returns the use of a set of like resources.
func UsageOf(set []Slots) (u nic.Usage) {
	for i := range set {
		u.Include(set[i].Usage())
	}
	return u
}

// ResetUsage forgets the use of a set of resources.
func ResetUsage(set []Slots) {
	for i := range set {
		set[i].ResetUsage()
	}
}

// Timeline is a resource that serves requests of any length, such as a link. The zero
// value is idle, and it must not be copied once used. Its method
//
//	Reserve(at, length, past units.Duration) (start units.Duration)
//
// takes the first gap that begins at or after at. No later request may be for a time before
// past, which in a [Network] is nic.SendLead latencies before the send. The field Busy
// sums the lengths reserved.
type Timeline = resource.Timeline
