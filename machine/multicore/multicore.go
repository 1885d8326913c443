// Package multicore models a shared-memory computer of today: out-of-order cores
// with coherent caches, in groups, on sockets that each have their own memory.
// Its [Node] is also what machines with a network are built from.
package multicore

import (
	"cmp"
	"fmt"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Config is a machine file of kind multicore. More processors mean more groups
// and sockets of the same size, each with its own caches and memory.
type Config struct {
	parts.Settings
	CoresPerGroup  int        `key:"cores_per_group" min:"1" max:"4096" doc:"cores that are nearest to each other"`
	CoresPerSocket int        `key:"cores_per_socket" min:"1" max:"4096" doc:"cores that share a memory"`
	CoreKinds      *CoreKinds `key:"core_kinds" doc:"the cores of a socket, if they differ in speed; a run takes them in this order"`
	Node
	RemoteMemory  units.Duration       `key:"remote_memory" max:"10ms" doc:"what a load from another socket's memory takes on top of memory.latency"`
	Transfer      Transfer             `key:"transfer"`
	Atomic        units.Cycles         `key:"atomic" max:"10000cycles" doc:"an atomic operation, apart from any miss"`
	Overlap       units.Cycles         `key:"overlap" max:"10000cycles" doc:"how much of a miss on private data the core fills with later work"`
	PrefetchLead  units.Cycles         `key:"prefetch_lead" max:"10000cycles" doc:"the same for a line that an engine asks for ahead of time"`
	Interruptions *parts.Interruptions `key:"interruptions"`
	CPUs          *[]int               `key:"cpus" min:"0" max:"65535" doc:"the system's number of each processor of that computer, to which compare ties its threads"`
	Computer      *string              `key:"computer" doc:"identifies the computer that calibrate measured for this file"`
}

// Transfer is the whole time of a load that another core's cache serves, or of a
// write that takes a line away from it.
type Transfer struct {
	SameGroup   units.Duration  `key:"same_group" max:"10ms" doc:"to get a line from a core of the same group"`
	OtherGroup  units.Duration  `key:"other_group" max:"10ms" doc:"from another group on the same socket"`
	OtherSocket units.Duration  `key:"other_socket" max:"10ms" doc:"from another socket"`
	Bandwidth   units.Bandwidth `key:"bandwidth" min:"100kB/s" max:"10TB/s" doc:"at which the caches of one group supply lines"`
	PerCopy     *units.Duration `key:"per_copy" max:"10ms" doc:"from one reader of a line to the next that a cache supplies, and from one invalidation to the next; by default a sixth of same_group"`
	Hold        *units.Duration `key:"hold" max:"10ms" doc:"how long a core may go on with atomic operations on a line that others wait for; by default same_group"`
}

// Validate refuses caches and groups that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	if c.CoresPerSocket%c.CoresPerGroup != 0 && (c.Processors > c.CoresPerSocket || c.CoresPerGroup > c.CoresPerSocket) { // a lone socket may end in a smaller group
		fail("cores_per_socket", fmt.Sprintf("must be a multiple of cores_per_group, which is %d", c.CoresPerGroup))
	}
	c.Check(&c.Settings, c.CoresPerSocket, fail)
	c.CoreKinds.Check(c.CoresPerSocket, fail)
	c.checkSlowerThanHit(&c.Settings, "transfer.same_group", c.Transfer.SameGroup, fail)
	c.checkSlowerThanHit(&c.Settings, "transfer.other_group", c.Transfer.OtherGroup, fail)
	c.checkSlowerThanHit(&c.Settings, "transfer.other_socket", c.Transfer.OtherSocket, fail)
}

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l := c.Shape(&c.Settings)
	l.AddNeighbour("same_group", 1, min(c.CoresPerGroup, c.Processors))
	l.AddNeighbour("other_group", c.CoresPerGroup, min(c.CoresPerSocket, c.Processors))
	l.AddNeighbour("other_socket", c.CoresPerSocket, c.Processors)
	return l
}

// Build returns the hardware of the first procs cores.
func (c *Config) Build(procs int) *parts.Hardware {
	t, hit := c.Transfer, c.hit(&c.Settings)
	f := &interconnect{
		memories:     c.newMemories(&c.Settings, c.CoresPerSocket, procs),
		groups:       newChannels(t.Bandwidth.Time(c.Line), c.CoresPerGroup, procs),
		transfer:     [...]units.Duration{t.SameGroup - hit, t.OtherGroup - hit, t.OtherSocket - hit},
		remoteMemory: c.RemoteMemory,
	}
	d := c.design(&c.Settings)
	d.Coherent, d.Domains, d.Atomic = true, []int{c.CoresPerGroup, c.CoresPerSocket}, c.Clock.Time(c.Atomic)
	d.AtomicRelease = true // Go has no weaker store
	d.PerCopy = max(*cmp.Or(t.PerCopy, new(t.SameGroup/6)), 1)
	caches := cache.NewHierarchy(d, procs, f)
	f.counts = &caches.Counts
	costs := parts.Costs{Overlap: c.Clock.Time(c.Overlap), Prefetches: true, PrefetchLead: c.Clock.Time(c.PrefetchLead), Hold: *cmp.Or(t.Hold, &t.SameGroup)}
	if c.Interruptions != nil {
		costs.Interruptions = *c.Interruptions
	}
	return &parts.Hardware{
		Costs: costs, Speeds: c.CoreKinds.Speeds(procs),
		Memory: caches, Latency: min(f.transfer[0], f.transfer[1], f.transfer[2]), Gauges: []parts.Gauges{f},
	}
}

// interconnect joins the cores to each other and to memory. A line's home is the
// socket of the core that allocated it.
type interconnect struct {
	*memories
	groups       channels
	transfer     [3]units.Duration // stalls, by distance
	remoteMemory units.Duration
}

func (f *interconnect) Serve(m *cache.Miss, at units.Duration) (stall units.Duration) {
	if m.Distance >= 0 {
		stall = f.transfer[m.Distance]
	}
	switch m.Source {
	case cache.FromOwnCache:
	case cache.FromPeer:
		stall += f.groups.of(m.Peer).Take(at, 1)
	case cache.FromMemory:
		home := f.channels.of(m.Home)
		stall = f.stall + home.Take(at, 1)
		if home != f.channels.of(m.Proc) {
			stall += f.remoteMemory
		}
	}
	if m.WriteBack >= 0 {
		f.channels.of(m.WriteBack).Take(at, 1)
	}
	return stall
}

func (f *interconnect) Figures(elapsed units.Duration) []parts.Figure {
	counts := f.counts
	return append(f.memories.Figures(elapsed),
		parts.Count("remote_misses", counts.Transfers), parts.Count("invalidations", counts.Invalidations))
}
