// Package sequent models the Sequent Symmetry: processors whose copy-back caches
// snoop one bus, which carries every miss, invalidation and write-back.
package sequent

import (
	"fmt"
	"math/bits"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Config is a machine file of kind sequent.
type Config struct {
	parts.Settings
	Cache  Cache        `key:"cache"`
	Bus    Bus          `key:"bus"`
	Atomic units.Cycles `key:"atomic" max:"10000cycles" doc:"a locked exchange, which both takes and releases a lock, apart from any miss"`
}

// Cache describes each processor's cache.
type Cache struct {
	cache.Geometry
	Line    units.Bytes  `key:"line" min:"8B" max:"128B" doc:"unit of transfer and of coherence"`
	Latency units.Cycles `key:"latency" max:"10000cycles" doc:"time of a hit"`
}

// Bus describes the bus. It is pipelined: while memory works, others may use it.
type Bus struct {
	Clock      units.Frequency `key:"clock" min:"1MHz" max:"100GHz" doc:"bus clock"`
	Width      units.Bytes     `key:"width" min:"1B" max:"128B" doc:"data moved in one cycle; a request takes a cycle more"`
	Miss       units.Cycles    `key:"miss" min:"1cycles" max:"10000cycles" doc:"bus cycles to fetch a line from memory or another cache, if the bus is idle"`
	Invalidate units.Cycles    `key:"invalidate" max:"10000cycles" doc:"bus cycles to take a line away from the other caches, if the bus is idle"`
}

// Validate refuses a cache that cannot be built, or that is no faster than a miss.
func (c *Config) Validate(fail func(key, problem string)) {
	if !cache.PowerOfTwo(c.Cache.Line) {
		fail("cache.line", "must be a power of two, such as 16B")
	}
	if problem := c.Cache.Problem(c.Cache.Line, true); problem != "" {
		fail("cache.size", problem)
	}
	parts.CheckTags(fail, "cache.size", int(c.Cache.Size/c.Cache.Line), c.Processors)
	if miss := c.Bus.Clock.Time(c.Bus.Miss); miss <= c.hit() {
		fail("bus.miss", fmt.Sprintf("a miss (%v) must take longer than a hit (%v); raise it, or change a clock", miss, c.hit()))
	}
}

func (c *Config) hit() units.Duration { return c.Clock.Time(c.Cache.Latency) }

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l := parts.Layout{Hit: c.hit(), Line: c.Cache.Line, Caches: []parts.Cache{{Name: parts.LevelName(0), Size: c.Cache.Size}}}
	l.AddNeighbour("same_bus", 1, c.Processors)
	return l
}

// Build returns the hardware of the first procs processors.
func (c *Config) Build(procs int) *parts.Hardware {
	// The bus remembers enough cycles for every processor to be a batch of events ahead.
	const wordsPerProc = 64
	b := &bus{
		cycles:     parts.NewSlots(c.Bus.Clock.Time(1), max(parts.SharedReach, wordsPerProc<<bits.Len(uint(procs-1)))),
		lineCycles: 1 + int((c.Cache.Line+c.Bus.Width-1)/c.Bus.Width),
		miss:       c.Bus.Clock.Time(c.Bus.Miss) - c.hit(),
		invalidate: max(0, c.Bus.Clock.Time(c.Bus.Invalidate)-c.hit()),
	}
	b.caches = cache.NewHierarchy(cache.Design{
		Line: c.Cache.Line, Levels: []cache.Level{{Geometry: c.Cache.Geometry, SharedBy: 1}},
		Coherent: true, InFlight: 1, Atomic: c.Clock.Time(c.Atomic), AtomicRelease: true,
	}, procs, b)
	return &parts.Hardware{Memory: b.caches, Latency: b.miss, Gauges: []parts.Gauges{b}}
}

type bus struct {
	caches           *cache.Hierarchy
	cycles           parts.Slots
	lineCycles       int
	miss, invalidate units.Duration // stalls on an idle bus
}

func (b *bus) Serve(m *cache.Miss, at units.Duration) units.Duration {
	if m.Source == cache.FromOwnCache {
		return b.invalidate + b.cycles.Take(at, 1)
	}
	stall := b.miss + b.cycles.Take(at, b.lineCycles)
	if m.WriteBack >= 0 { // It is buffered, and follows the miss without holding the processor up.
		b.cycles.Take(at+stall, b.lineCycles)
	}
	return stall
}

func (b *bus) ResetFigures() {
	b.caches.Counts = cache.Counts{}
	b.cycles.ResetUsage()
}

func (b *bus) Figures(elapsed units.Duration) []parts.Figure {
	counts := b.caches.Counts
	figures := append(parts.MissRates(counts, 1),
		parts.Count("invalidations", counts.Invalidations), parts.Count("write_backs", counts.WriteBacks))
	return append(figures, parts.Queueing("bus", b.cycles.Usage(), elapsed)...)
}
