package ksr2

import (
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

type counts struct {
	touched, subCacheMisses       int64 // sub-blocks
	remoteMisses, otherRingMisses int64 // the second are among the first
	invalidations                 int64
}

func (m *allcache) ResetFigures() {
	m.counts = counts{}
	parts.ResetUsage(m.rings.lower)
	m.rings.upper.ResetUsage()
}

func (m *allcache) Figures(elapsed units.Duration) []parts.Figure {
	c := m.counts
	figures := append([]parts.Figure{
		parts.Share("subcache_miss_rate", c.subCacheMisses, c.touched),
		parts.Share("local_cache_miss_rate", c.remoteMisses, c.subCacheMisses),
		parts.Count("remote_misses", c.remoteMisses),
		parts.Count("other_ring_misses", c.otherRingMisses),
		parts.Count("invalidations", c.invalidations),
	}, parts.Queueing("ring", parts.UsageOf(m.rings.lower), elapsed)...)
	return append(figures, parts.Utilisation("upper_ring", m.rings.upper.Usage(), elapsed))
}
