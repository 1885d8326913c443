package cache

import (
	"fmt"
	"math/bits"

	"github.com/twemu/twemu/units"
)

// Geometry is the shape of one cache.
type Geometry struct {
	Size units.Bytes `key:"size" min:"1KiB" max:"16GiB" doc:"capacity for data"`
	Ways int         `key:"ways" min:"1" max:"64" doc:"associativity; the least recently used way is replaced"`
}

// smallestWay bounds Size/Ways from below, so that a tag of 30 bits tells all
// the addresses of a [Space] apart.
const smallestWay = units.KiB

// Sets returns the number of sets, given the unit that a tag stands for.
func (g Geometry) Sets(unit units.Bytes) int { return int(g.Size/unit) / g.Ways }

// Problem says why no such cache can be built, or returns "". A cache that is
// indexed by address bits needs a power of two of sets; others hash the address.
func (g Geometry) Problem(unit units.Bytes, indexedByBits bool) string {
	set := unit * units.Bytes(g.Ways)
	switch sets := g.Sets(unit); {
	case g.Size < smallestWay*units.Bytes(g.Ways):
		return fmt.Sprintf("%v in %d ways leaves each way less than %v; give fewer ways or a larger size", g.Size, g.Ways, smallestWay)
	case g.Size%set != 0, indexedByBits && !PowerOfTwo(sets):
		kind := "a whole number"
		if indexedByBits {
			kind = "a power of two"
		}
		return fmt.Sprintf("%v is not %s of sets of %d ways of %v; try %v",
			g.Size, kind, g.Ways, unit, set<<log2(max(sets, 1)))
	}
	return ""
}

// PowerOfTwo reports whether n is one.
func PowerOfTwo[T ~int | ~int64](n T) bool { return n > 0 && n&(n-1) == 0 }

// log2 rounds down.
func log2[T ~int | ~int64](n T) uint { return uint(bits.Len64(uint64(n)) - 1) }

// widen returns a table of sets with twice as many ways in each, but no more than
// most. A cache that a run does not fill so takes little of the host's memory.
func widen[T any](table []T, sets, width, most int) ([]T, int) {
	wider := min(max(2*width, 1), most)
	grown := make([]T, sets*wider)
	for set := range sets {
		copy(grown[set*wider:], table[set*width:][:width])
	}
	return grown, wider
}
