package multicore

import (
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Node is the caches and memory of one socket, or of one node of a network.
type Node struct {
	Line           units.Bytes     `key:"line" min:"8B" max:"128B" doc:"cache line, at every level"`
	Caches         []Cache         `key:"caches" required:"true" doc:"the levels of data cache, from the core outwards"`
	Memory         Memory          `key:"memory"`
	MissesInFlight int             `key:"misses_in_flight" min:"1" max:"64" doc:"how many lines of one access are fetched at once"`
	WriteHidden    float64         `key:"write_hidden" max:"0.95" doc:"share of a write miss that the store buffer hides"`
	Retention      *units.Duration `key:"retention" min:"10us" max:"100s" doc:"how long on average an unused line stays in a shared cache that other programs use too; by default until the run itself evicts it"`
}

// Cache is one level of caches.
type Cache struct {
	cache.Geometry
	Latency  units.Cycles `key:"latency" max:"10000cycles" doc:"whole time of a load that hits here"`
	SharedBy int          `key:"shared_by" min:"1" max:"4096" doc:"cores that share one such cache"`
}

// Memory is the main memory of one socket or node.
type Memory struct {
	Latency   units.Duration  `key:"latency" min:"1ns" max:"10ms" doc:"whole time of a load from idle memory"`
	Bandwidth units.Bandwidth `key:"bandwidth" min:"100kB/s" max:"10TB/s" doc:"of one socket or node"`
}

// Check refuses caches that cannot be built for nodes or sockets of the given number of cores.
func (n *Node) Check(s *parts.Settings, cores int, fail func(key, problem string)) {
	if !cache.PowerOfTwo(n.Line) {
		fail("line", "must be a power of two, such as 64B")
	}
	if len(n.Caches) > cache.MaxLevels {
		fail("caches", fmt.Sprintf("has %d levels; give at most %d", len(n.Caches), cache.MaxLevels))
	}
	for i := range n.Caches {
		n.checkLevel(i, s.Processors, cores, func(key, problem string) { fail(fmt.Sprintf("caches[%d].%s", i, key), problem) })
	}
	n.checkSlowerThanHit(s, "memory.latency", n.Memory.Latency, fail)
}

func (n *Node) checkLevel(i, procs, cores int, fail func(key, problem string)) {
	c := n.Caches[i]
	if problem := c.Problem(n.Line, i == 0); problem != "" {
		fail("size", problem)
	}
	tags := c.Sets(n.Line) // Outer levels start with one way, and grow with what a run touches.
	if i == 0 {
		tags *= c.Ways
	}
	parts.CheckTags(fail, "size", tags, (procs+c.SharedBy-1)/c.SharedBy)
	switch inner := n.Caches[max(i-1, 0)]; {
	case i == 0 && c.SharedBy != 1:
		fail("shared_by", "the first level belongs to one core; write 1")
	case cores%c.SharedBy != 0:
		fail("shared_by", fmt.Sprintf("must divide the cores of a socket or node, which are %d", cores))
	case c.SharedBy%inner.SharedBy != 0:
		fail("shared_by", fmt.Sprintf("must be a multiple of the %d that share the level before it", inner.SharedBy))
	case c.Size < inner.Size && c.SharedBy == 1:
		fail("size", fmt.Sprintf("must be at least the %v of the level before it, which it includes", inner.Size))
	case c.Latency < inner.Latency:
		fail("latency", fmt.Sprintf("must be at least the %v of the level before it", inner.Latency))
	}
}

func (n *Node) checkSlowerThanHit(s *parts.Settings, key string, latency units.Duration, fail func(key, problem string)) {
	if hit := n.hit(s); latency <= hit {
		fail(key, fmt.Sprintf("must be longer than a first-level hit (%v); raise it, or the clock", hit))
	}
}

func (n *Node) hit(s *parts.Settings) units.Duration { return s.Clock.Time(n.Caches[0].Latency) }

// Shape returns the layout of the node, without neighbours.
func (n *Node) Shape(s *parts.Settings) parts.Layout {
	l := parts.Layout{Hit: n.hit(s), Line: n.Line}
	for level, c := range n.Caches {
		l.Caches = append(l.Caches, parts.Cache{Name: parts.LevelName(level), Size: c.Size})
	}
	return l
}

func (n *Node) design(s *parts.Settings) cache.Design {
	d := cache.Design{Line: n.Line, InFlight: n.MissesInFlight, WriteHidden: n.WriteHidden}
	for _, c := range n.Caches {
		d.Levels = append(d.Levels, cache.Level{Geometry: c.Geometry, SharedBy: c.SharedBy, Stall: s.Clock.Time(c.Latency) - n.hit(s)})
		d.Coherent = d.Coherent || c.SharedBy > 1
	}
	if n.Retention != nil {
		d.Retention = *n.Retention
	}
	return d
}

// Separate returns the memory system of nodes that cannot reach each other's memory.
func (n *Node) Separate(s *parts.Settings, cores, procs int) *parts.Hardware {
	m := n.newMemories(s, cores, procs)
	h := &parts.Hardware{Gauges: []parts.Gauges{m}}
	d := n.design(s)
	if d.Unshared = true; cache.FitsSeparate(d) {
		caches := cache.NewSeparate(d, procs, m)
		h.Memory, m.counts = caches, &caches.Counts
	} else {
		caches := cache.NewHierarchy(d, procs, m)
		h.Memory, m.counts = caches, &caches.Counts
	}
	return h
}

// memories is the main memory of every socket or node.
type memories struct {
	counts   *cache.Counts
	levels   int
	channels channels
	stall    units.Duration
}

func (n *Node) newMemories(s *parts.Settings, cores, procs int) *memories {
	return &memories{
		levels: len(n.Caches), stall: n.Memory.Latency - n.hit(s),
		channels: newChannels(n.Memory.Bandwidth.Time(n.Line), cores, procs),
	}
}

// Serve takes every miss to the processor's own node.
func (m *memories) Serve(miss *cache.Miss, at units.Duration) (stall units.Duration) {
	channel := m.channels.of(miss.Proc)
	if miss.Source != cache.FromOwnCache {
		stall = m.stall + channel.Take(at, 1)
	}
	if miss.WriteBack >= 0 {
		channel.Take(at, 1)
	}
	return stall
}

func (m *memories) ResetFigures() {
	*m.counts = cache.Counts{}
	parts.ResetUsage(m.channels.slots)
}

func (m *memories) Figures(elapsed units.Duration) []parts.Figure {
	return append(parts.MissRates(*m.counts, m.levels), parts.Utilisation("memory", parts.UsageOf(m.channels.slots), elapsed))
}

// channels has a resource, which moves one line in each slot, for every so many cores.
type channels struct {
	slots []parts.Slots
	cores uint32
}

func newChannels(perLine units.Duration, cores, procs int) channels {
	reach := parts.SharedReach
	if min(cores, procs) == 1 {
		reach = parts.PrivateReach
	}
	c := channels{cores: uint32(cores)}
	for first := 0; first < procs; first += cores {
		c.slots = append(c.slots, parts.NewSlots(perLine, reach))
	}
	return c
}

func (c *channels) of(proc int) *parts.Slots { return &c.slots[uint32(proc)/c.cores] }
