package ksr2

import (
	"math/bits"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/units"
)

// allcache is the memory system. The directory says which local caches hold a
// subpage, so a local cache keeps tags only for its pages. A sub-cache holds
// nothing that its local cache lacks.
type allcache struct {
	space cache.Space
	cells []cell
	// Shifts from a byte's address to its sub-block, and from that to the larger units.
	subBlockBits                     uint
	blockBits, subpageBits, pageBits uint
	// stripeBits is the shift from a subpage to its sector of a page's frame. A sector
	// is present once any of its subpages was, so an eviction need not look at the rest.
	stripeBits uint

	directory *cache.Directory
	// freeRoom is the holder that stands for free room in other cells of the ring, where
	// the last copy of a subpage goes when its page is evicted.
	freeRoom int
	rings    rings
	others   []int // scratch space

	localHit, newBlock, newPage, lock units.Duration
	counts                            counts
}

type cell struct{ sub, local cache.Sectored }

func newAllcache(c *Config, procs int) *allcache {
	log2 := func(size units.Bytes) uint { return uint(bits.TrailingZeros64(uint64(size))) }
	sub, local := c.SubCache, c.LocalCache
	way := min(sub.Size/units.Bytes(sub.Ways), local.Size/units.Bytes(local.Ways))
	m := &allcache{
		space: cache.NewSpace(procs, way, local.Page), freeRoom: procs, rings: newRings(c, procs),
		subBlockBits: log2(sub.SubBlock), blockBits: log2(sub.Block / sub.SubBlock),
		subpageBits: log2(local.Subpage / sub.SubBlock), pageBits: log2(local.Page / sub.SubBlock),
		stripeBits: log2(local.Page / local.Subpage / cache.MaxSectors),
		localHit:   c.Clock.Time(local.Latency) - c.hit(), lock: c.Clock.Time(c.Lock),
		newBlock: c.Clock.Time(sub.Allocation), newPage: c.Clock.Time(local.Allocation),
	}
	m.directory = cache.NewDirectory(m.space, local.Subpage, procs+1)
	for range procs {
		m.cells = append(m.cells, cell{cache.NewSectored(sub.Geometry, sub.Block), cache.NewSectored(local.Geometry, local.Page)})
	}
	return m
}

// sector returns the bit of a sub-block in its block's frame.
func (m *allcache) sector(subBlock uint64) uint32 {
	return 1 << (subBlock & (1<<(m.blockBits&63) - 1) & 31)
}

func usable(f *cache.Frame, mode cache.Mode) uint32 {
	if mode == cache.Read {
		return f.Present
	}
	return f.Writable
}

// Access serves one sub-block after another: the processor waits for each miss.
func (m *allcache) Access(proc int, addr cache.Addr, size units.Bytes, mode cache.Mode, now units.Duration) units.Duration {
	if size <= 0 {
		return 0
	}
	physical := m.space.Physical(addr)
	subBlock, last := physical>>(m.subBlockBits&63), (physical+uint64(size)-1)>>(m.subBlockBits&63)
	m.counts.touched += int64(last - subBlock + 1)
	if mode <= cache.Write {
		for sub := &m.cells[proc].sub; ; subBlock++ {
			if f := sub.Recent(subBlock >> (m.blockBits & 63)); f == nil || usable(f, mode)&m.sector(subBlock) == 0 {
				break
			}
			if subBlock == last {
				return 0
			}
		}
	}
	return m.fetchAll(proc, subBlock, last, mode, now)
}

func (m *allcache) fetchAll(proc int, subBlock, last uint64, mode cache.Mode, now units.Duration) (stall units.Duration) {
	for ; subBlock <= last; subBlock++ {
		stall += m.fetch(proc, subBlock, mode, now+stall)
	}
	switch mode {
	case cache.Atomic: // There is no such instruction: the subpage is locked around the update.
		return stall + 2*m.lock
	case cache.Acquire, cache.Release:
		return stall + m.lock
	default:
		return stall
	}
}

// fetch brings a sub-block into the sub-cache, and returns the stall.
func (m *allcache) fetch(proc int, subBlock uint64, mode cache.Mode, at units.Duration) (stall units.Duration) {
	sub, block, sector := &m.cells[proc].sub, subBlock>>(m.blockBits&63), m.sector(subBlock)
	frame := sub.Use(block)
	if frame == nil {
		frame, _, _ = sub.Allocate(block)
		stall = m.newBlock
	}
	if usable(frame, mode)&sector != 0 {
		return 0
	}
	m.counts.subCacheMisses++
	subpage := subBlock >> (m.subpageBits & 63)
	holders := m.directory.Of(subpage)
	// A subpage that the cell has to itself implies its page. Not looking that up
	// saves the host a miss, and only makes the replacement of pages less exact.
	if *holders != cache.Only(proc) {
		stall += m.usePage(proc, subBlock, at)
		holders = m.directory.Of(subpage)
	}
	switch {
	case *holders == 0: // Its first touch creates a subpage where it is touched.
		*holders = cache.Only(proc)
		stall += m.localHit
	case *holders == cache.Only(proc), mode == cache.Read && m.directory.Has(*holders, proc):
		stall += m.localHit
	case mode == cache.Read:
		stall += m.copySubpage(proc, subpage, holders, at+stall)
	default:
		stall += m.claimSubpage(proc, subpage, holders, at+stall)
	}
	frame.Present |= sector
	if *holders == cache.Only(proc) {
		frame.Writable |= sector
	}
	return stall
}
