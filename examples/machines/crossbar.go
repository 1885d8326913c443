package main

import (
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

const line units.Bytes = 64

// crossbar is processors with coherent caches, joined by a crossbar to banks of memory.
// Each bank also keeps the directory of its lines, so every miss goes through one.
type crossbar struct {
	parts.Settings
	Cache     cache.Geometry `key:"cache"`
	Banks     int            `key:"banks" min:"1" max:"4096" doc:"memory banks; each processor allocates from one, in turn"`
	Occupancy units.Duration `key:"occupancy" min:"1ns" max:"1ms" doc:"time for which a request keeps a bank busy"`
	Miss      units.Duration `key:"miss" min:"1ns" max:"1ms" doc:"whole time of a load from an idle bank"`
	Forward   units.Duration `key:"forward" max:"1ms" doc:"what a miss takes more if another cache has to act"`
}

// hit is the time of a load from the cache. Instruction counts already include it.
func (c *crossbar) hit() units.Duration { return c.Clock.Time(1) }

// Validate checks what the tags cannot. The user sees each key's file and line.
func (c *crossbar) Validate(fail func(key, problem string)) {
	if problem := c.Cache.Problem(line, true); problem != "" {
		fail("cache.size", problem)
	}
	parts.CheckTags(fail, "cache.size", int(c.Cache.Size/line), c.Processors)
	if c.Miss <= c.hit() {
		fail("miss", fmt.Sprintf("must be longer than a hit, which takes %v", c.hit()))
	}
}

// Layout tells the probe how large the cache is, and which processors to pair.
func (c *crossbar) Layout() parts.Layout {
	l := parts.Layout{Hit: c.hit(), Line: line, Caches: []parts.Cache{{Name: "l1", Size: c.Cache.Size}}}
	l.AddNeighbour("any", 1, c.Processors)
	return l
}

// Build returns new hardware for one run. Without a Network, the processors share memory.
func (c *crossbar) Build(procs int) *parts.Hardware {
	m := &bankedMemory{stall: c.Miss - c.hit(), forward: c.Forward}
	for range min(c.Banks, procs) {
		m.banks = append(m.banks, parts.NewSlots(c.Occupancy, parts.SharedReach))
	}
	m.caches = cache.NewHierarchy(cache.Design{Line: line, Levels: []cache.Level{{Geometry: c.Cache}}, Coherent: true}, procs, m)
	return &parts.Hardware{Memory: m.caches, Latency: m.stall, Gauges: []parts.Gauges{m}}
}

// bankedMemory says what a miss costs. The caches work out which accesses miss.
type bankedMemory struct {
	caches         *cache.Hierarchy
	banks          []parts.Slots
	stall, forward units.Duration
}

func (m *bankedMemory) Serve(miss *cache.Miss, at units.Duration) units.Duration {
	stall := m.stall + m.banks[miss.Home%len(m.banks)].Take(at, 1)
	if miss.Distance >= 0 { // another cache supplies the line, or gives it up
		stall += m.forward
	}
	if miss.WriteBack >= 0 { // this keeps a bank busy, but the processor does not wait
		m.banks[miss.WriteBack%len(m.banks)].Take(at, 1)
	}
	return stall
}

func (m *bankedMemory) ResetFigures() {
	m.caches.Counts = cache.Counts{}
	parts.ResetUsage(m.banks)
}

func (m *bankedMemory) Figures(elapsed units.Duration) []parts.Figure {
	figures := append(parts.MissRates(m.caches.Counts, 1), parts.Count("invalidations", m.caches.Counts.Invalidations))
	return append(figures, parts.Queueing("bank", parts.UsageOf(m.banks), elapsed)...)
}
