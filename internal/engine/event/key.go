// Package event holds what models and engines both need to know of an event:
// its place in the one total order, and the frame in which its handler runs.
package event

import (
	"cmp"
	"math"
)

// Time is simulated time, in whatever unit a model chooses.
type Time float64

// Forever is later than every event.
var Forever = Time(math.Inf(1))

// LP numbers a logical process, from zero.
type LP int32

// Key orders events. It depends only on an event's ancestry, never on the order
// in which an engine happened to run things, and is greater than its parent's.
type Key struct {
	Time Time
	// ID is a hash of the chain of sends that led here. A count of the sender's
	// sends would also break ties, but any straggler would renumber all later
	// sends, and lazy cancellation would never see a message again. IDs are odd.
	ID uint64
	// Depth is the number of ancestors that have the same Time. With priorities it has more: see [Ties].
	Depth uint32
	// Serial rises with the sender's sends if the model wants them in order, and is otherwise
	// zero. A timer in a state has a key, whose digest is older than this field.
	Serial uint32 `digest:"-"`
}

// First precedes, and Last follows, the key of every event.
var (
	First = Key{Time: -1}
	Last  = Key{Time: Forever}
)

// Before reports whether k precedes other.
func (k *Key) Before(other *Key) bool {
	if k.Time != other.Time {
		return k.Time < other.Time
	}
	if k.Depth != other.Depth {
		return k.Depth < other.Depth
	}
	if k.Serial != other.Serial {
		return k.Serial < other.Serial
	}
	return k.ID < other.ID
}

// Compare orders keys for sorting.
func Compare(a, b Key) int {
	return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Depth, b.Depth), cmp.Compare(a.Serial, b.Serial), cmp.Compare(a.ID, b.ID))
}

// Set copies a key that has just been computed. An assignment would load two
// fields at once, and such a load stalls until both stores have left the pipeline.
func (k *Key) Set(other *Key) {
	k.Depth = other.Depth
	k.Time = other.Time
	k.Serial = other.Serial
	k.ID = other.ID
}

// Lower makes k the earlier of k and other.
func (k *Key) Lower(other *Key) {
	if other.Before(k) {
		*k = *other
	}
}

// JustBefore returns the key that immediately precedes an event's own.
func (k Key) JustBefore() Key {
	k.ID &^= 1
	return k
}

// JustAfter returns the key that immediately follows an event's own.
func (k Key) JustAfter() Key {
	k.ID++
	return k
}

// IsWithdrawal reports whether k belongs to the mark that withdraws a timer. The
// mark sits just before its timer and makes the LP skip it, so withdrawing works
// under every protocol, and rolls back, with no help from the engine.
func (k *Key) IsWithdrawal() bool { return k.ID&1 == 0 }

// ChildID returns the ID of the nth send, from zero, of event parent at lp.
// Sends of one handler keep their order in a tie.
func ChildID(parent uint64, lp LP, n int) uint64 {
	return Mix(parent+uint64(lp)*Golden)>>1 | 1 + 2*uint64(n)
}

// Golden is 2^64 divided by the golden ratio: its multiples are evenly spread.
const Golden = 0x9e3779b97f4a7c15

// Mix is the SplitMix64 finaliser, a bijection in which every bit moves every other.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
