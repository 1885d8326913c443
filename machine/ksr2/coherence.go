package ksr2

import (
	"math/bits"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/units"
)

// copySubpage gets a read-only copy from whoever holds one, on the own ring if possible.
func (m *allcache) copySubpage(proc int, subpage uint64, holders *cache.Holders, at units.Duration) units.Duration {
	supplier, sole := holders.Sole()
	switch ring := m.rings.ringOf[proc]; {
	case m.directory.Has(*holders, m.freeRoom):
		supplier = m.freeRoom
		m.directory.Remove(holders, m.freeRoom)
	case sole:
		if frame, sectors := m.inSubCache(supplier, subpage); frame != nil {
			frame.Writable &^= sectors
		}
	default:
		if supplier = m.directory.Within(*holders, m.rings.first[ring], m.rings.first[ring+1]); supplier < 0 {
			supplier = m.directory.Within(*holders, 0, m.freeRoom)
		}
	}
	m.directory.Add(holders, proc)
	m.others = append(m.others[:0], supplier)
	return m.ringRequest(proc, at)
}

// claimSubpage gets the only copy: the request passes every other holder.
func (m *allcache) claimSubpage(proc int, subpage uint64, holders *cache.Holders, at units.Duration) units.Duration {
	if m.others = m.directory.Claim(holders, proc, m.others[:0]); len(m.others) == 0 {
		return m.localHit
	}
	for _, other := range m.others {
		if other != m.freeRoom {
			m.counts.invalidations++
			m.dropFromSubCache(other, subpage)
		}
	}
	return m.ringRequest(proc, at)
}

func (m *allcache) ringRequest(proc int, at units.Duration) units.Duration {
	stall, left := m.rings.route(proc, m.others, at)
	m.counts.remoteMisses++
	if left {
		m.counts.otherRingMisses++
	}
	return stall
}

// inSubCache returns the frame, if any, that has room for a subpage, and its sectors there.
func (m *allcache) inSubCache(proc int, subpage uint64) (*cache.Frame, uint32) {
	first := subpage << (m.subpageBits & 63)
	return m.cells[proc].sub.Find(first >> (m.blockBits & 63)), m.sector(first) * (1<<(1<<(m.subpageBits&63)) - 1)
}

func (m *allcache) dropFromSubCache(proc int, subpage uint64) {
	if frame, sectors := m.inSubCache(proc, subpage); frame != nil {
		frame.Present &^= sectors
		frame.Writable &^= sectors
	}
}

// usePage makes sure that the local cache has a page for the sub-block, and returns the stall.
func (m *allcache) usePage(proc int, subBlock uint64, at units.Duration) (stall units.Duration) {
	local, page := &m.cells[proc].local, subBlock>>(m.pageBits&63)
	frame := local.Use(page)
	if frame == nil {
		var victim uint64
		var stripes uint32
		frame, victim, stripes = local.Allocate(page)
		stall = m.newPage + m.evict(proc, victim, stripes, at)
	}
	frame.Present |= 1 << (subBlock >> ((m.subpageBits + m.stripeBits) & 63) % cache.MaxSectors)
	return stall
}

// evict gives up a page. A subpage of which it has the last copy must move, and
// the processor waits for a circuit of the ring.
func (m *allcache) evict(proc int, page uint64, stripes uint32, at units.Duration) units.Duration {
	moved := 0
	for ; stripes != 0; stripes &= stripes - 1 {
		first := (page*cache.MaxSectors + uint64(bits.TrailingZeros32(stripes))) << m.stripeBits
		for subpage := first; subpage < first+1<<m.stripeBits; subpage++ {
			holders := m.directory.Of(subpage)
			if !m.directory.Has(*holders, proc) {
				continue
			}
			m.dropFromSubCache(proc, subpage)
			if m.directory.Remove(holders, proc); *holders == 0 {
				*holders = cache.Only(m.freeRoom)
				moved++
			}
		}
	}
	if moved == 0 {
		return 0
	}
	return m.rings.sameRing + m.rings.lower[m.rings.ringOf[proc]].Take(at, moved)
}
