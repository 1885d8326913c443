package cache

import (
	"math/bits"

	"github.com/twemu/twemu/units"
)

// Space turns emulated addresses into physical ones, which are few enough for
// narrow tags. Like an operating system, it starts each processor's region at
// an unrelated page, so that regions do not all compete for the same sets.
//
// A region has room for at least 256 MiB with 4,096 processors, and for
// proportionally more with fewer. Beyond that it overlaps the next.
type Space struct {
	moves      []uint64 // for each region, what to add to its addresses
	regionBits uint
}

const tagBits = 30

// NewSpace returns the addresses of a machine whose caches have ways of at least
// the given size.
func NewSpace(procs int, way, page units.Bytes) Space {
	homeBits := uint(bits.Len(uint(procs - 1)))
	s := Space{regionBits: min(tagBits+log2(way)-homeBits, RegionBits+1)}
	for home := range uint64(procs) {
		const pages, goldenSection = 1024, 633
		start := home<<s.regionBits + home*goldenSection%pages*uint64(page)
		s.moves = append(s.moves, start-home<<RegionBits)
	}
	return s
}

// Physical returns the address by which caches know addr.
func (s *Space) Physical(addr Addr) uint64 { return uint64(addr) + s.moves[addr.Home()] }

// home returns the processor in whose region a physical address lies.
func (s *Space) home(physical uint64) int {
	return min(int(physical>>(s.regionBits&63)), len(s.moves)-1)
}
