package ksr2

import (
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine/internal/common"
	"github.com/twemu/twemu/units"
)

type counts struct {
	touched, subCacheMisses       int64 // sub-blocks
	remoteMisses, otherRingMisses int64 // the second are among the first
	invalidations                 int64
}

func (m *allcache) ResetFigures() {
	m.counts = counts{}
	common.ResetUsage(m.rings.lower)
	m.rings.upper.ResetUsage()
}

func (m *allcache) Figures(elapsed units.Duration) []emu.Figure {
	c := m.counts
	figures := append([]emu.Figure{
		common.Rate("subcache_miss_rate", c.subCacheMisses, c.touched),
		common.Rate("local_cache_miss_rate", c.remoteMisses, c.subCacheMisses),
		common.Count("remote_misses", c.remoteMisses),
		common.Count("other_ring_misses", c.otherRingMisses),
		common.Count("invalidations", c.invalidations),
	}, common.Load("ring", common.Usage(m.rings.lower), elapsed)...)
	return append(figures, common.Utilisation("upper_ring", m.rings.upper.Usage(), elapsed))
}
