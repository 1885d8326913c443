// Package ksr2 models the Kendall Square Research KSR-2, which has no memory but
// its caches (ALLCACHE). Each processor has a sub-cache and a large local cache;
// data moves to whoever uses it, over slotted rings that a second level joins.
package ksr2

import (
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// maxRings is how many rings the second level joins.
const maxRings = 34

// Config is a machine file of kind ksr2.
type Config struct {
	parts.Settings
	SubCache   SubCache     `key:"subcache"`
	LocalCache LocalCache   `key:"local_cache"`
	Ring       Ring         `key:"ring"`
	Lock       units.Cycles `key:"lock" max:"10000cycles" doc:"to lock a subpage, and again to release it, apart from fetching it"`
}

// SubCache describes the first-level data cache.
type SubCache struct {
	cache.Geometry
	Block      units.Bytes  `key:"block" min:"64B" max:"64KiB" doc:"unit of allocation"`
	SubBlock   units.Bytes  `key:"subblock" min:"8B" max:"128B" doc:"unit of transfer from the local cache"`
	Latency    units.Cycles `key:"latency" max:"10000cycles" doc:"time of a hit"`
	Allocation units.Cycles `key:"allocation" max:"10000cycles" doc:"what a miss takes more if it needs a new block"`
}

// LocalCache describes each processor's part of the memory.
type LocalCache struct {
	cache.Geometry
	Page       units.Bytes  `key:"page" min:"4KiB" max:"64KiB" doc:"unit of allocation"`
	Subpage    units.Bytes  `key:"subpage" min:"8B" max:"128B" doc:"unit of transfer on the ring, and of coherence"`
	Latency    units.Cycles `key:"latency" max:"10000cycles" doc:"whole time of a load that hits here"`
	Allocation units.Cycles `key:"allocation" max:"10000cycles" doc:"what a miss takes more if it needs a new page"`
}

// Ring describes the rings. Its cycles are those of its own clock.
type Ring struct {
	Clock      units.Frequency `key:"clock" min:"1MHz" max:"100GHz" doc:"ring clock"`
	Processors int             `key:"processors" min:"1" max:"32" doc:"the most that a run takes on one ring"`
	Placement  string          `key:"placement" enum:"packed,balanced" doc:"fill one ring after another, or use as few rings but fill them evenly"`
	SameRing   units.Cycles    `key:"same_ring" min:"1cycles" max:"10000cycles" doc:"whole time of a load from the same idle ring: one circuit"`
	OtherRing  units.Cycles    `key:"other_ring" max:"10000cycles" doc:"whole time of a load from another ring"`
	Slots      int             `key:"slots" min:"1" max:"4096" doc:"packets that a ring carries in the time of one circuit"`
	UpperSlots int             `key:"upper_slots" min:"1" max:"4096" doc:"packets that the second level carries in that time"`
}

// Validate refuses caches and rings that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	if most := maxRings * c.Ring.Processors; c.Processors > most {
		fail("processors", fmt.Sprintf("a KSR-2 has at most %d rings of %d; give at most %d", maxRings, c.Ring.Processors, most))
	}
	c.validateUnits(fail)
	for _, level := range []struct {
		key  string
		unit units.Bytes
		cache.Geometry
	}{{"subcache.size", c.SubCache.Block, c.SubCache.Geometry}, {"local_cache.size", c.LocalCache.Page, c.LocalCache.Geometry}} {
		if problem := level.Problem(level.unit, true); problem != "" {
			fail(level.key, problem)
		}
		const wordsPerFrame = 3
		parts.CheckTags(fail, level.key, wordsPerFrame*level.Sets(level.unit), c.Processors)
	}
	switch circuit := c.Ring.Clock.Time(c.Ring.SameRing); {
	case c.LocalCache.Latency < c.SubCache.Latency:
		fail("local_cache.latency", fmt.Sprintf("must be at least the %v of the sub-cache", c.SubCache.Latency))
	case circuit <= c.hit():
		fail("ring.same_ring", fmt.Sprintf("a circuit (%v) must take longer than a hit (%v); raise it, or change a clock", circuit, c.hit()))
	case c.Ring.OtherRing < c.Ring.SameRing:
		fail("ring.other_ring", fmt.Sprintf("must be at least the %v of the same ring", c.Ring.SameRing))
	}
}

// validateUnits requires each unit to be a whole number of the one before.
func (c *Config) validateUnits(fail func(key, problem string)) {
	keys := []string{"subcache.subblock", "local_cache.subpage", "subcache.block", "local_cache.page"}
	sizes := []units.Bytes{c.SubCache.SubBlock, c.LocalCache.Subpage, c.SubCache.Block, c.LocalCache.Page}
	for i, size := range sizes {
		if !cache.PowerOfTwo(size) {
			fail(keys[i], "must be a power of two")
		}
		if i > 0 && size < sizes[i-1] {
			fail(keys[i], fmt.Sprintf("must be at least %s, which is %v", keys[i-1], sizes[i-1]))
		}
	}
	if most := cache.MaxSectors * c.SubCache.SubBlock; c.SubCache.Block > most {
		fail("subcache.block", fmt.Sprintf("holds at most %d sub-blocks; give at most %v", cache.MaxSectors, most))
	}
}

func (c *Config) hit() units.Duration { return c.Clock.Time(c.SubCache.Latency) }

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l := parts.Layout{
		Hit: c.hit(), Line: c.LocalCache.Subpage, CacheOnly: true,
		Caches: []parts.Cache{{Name: "subcache", Size: c.SubCache.Size}, {Name: "local_cache", Size: c.LocalCache.Size}},
	}
	second := c.Ring.place(c.Processors)[1]
	l.AddNeighbour("same_ring", 1, second)
	l.AddNeighbour("other_ring", second, c.Processors)
	return l
}

// Build returns the hardware of a run on procs processors.
func (c *Config) Build(procs int) *parts.Hardware {
	m := newAllcache(c, procs)
	return &parts.Hardware{Memory: m, Latency: m.rings.sameRing, Gauges: []parts.Gauges{m}}
}
