// Package cluster models multicore nodes on a LogGP network. Every core runs a
// process of its own, so even the cores of one node exchange messages.
package cluster

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Config is a machine file of kind cluster. A run fills one node after another.
type Config struct {
	parts.Settings
	CoresPerNode   int                  `key:"cores_per_node" min:"1" max:"4096" doc:"cores that share a network card"`
	CoresPerGroup  *int                 `key:"cores_per_group" min:"1" max:"4096" doc:"cores that same_group joins"`
	CoresPerSocket *int                 `key:"cores_per_socket" min:"1" max:"4096" doc:"cores that share a memory, and that same_socket joins; by default the whole node"`
	CoreKinds      *multicore.CoreKinds `key:"core_kinds" doc:"the cores of a socket, if they differ in speed; a run takes them in this order"`
	multicore.Node
	Network     nic.LogGPDesign `key:"network"`
	SameNode    *nic.Path       `key:"same_node" doc:"messages between the cores of one node; needless if it has just one"`
	SameSocket  *nic.Path       `key:"same_socket" doc:"messages within a socket; by default as same_node"`
	SameGroup   *nic.Path       `key:"same_group" doc:"messages within a group; by default as within a socket"`
	Topology    *nic.Topology   `key:"topology" doc:"the switches; by default they are never congested"`
	SizeDelay   *SizeDelay      `key:"size_delay" doc:"what messages of some sizes take longer than their path says"`
	Packing     *bool           `key:"packing" doc:"whether a batch's events for one processor go in one message, and reductions within nodes first; by default, if there is a same_node"`
	EagerLimit  *units.Bytes    `key:"eager_limit" min:"1B" doc:"a longer message waits for a round trip to its receiver first; by default none does"`
	SendOverlap *SendOverlap    `key:"send_overlap" doc:"how much of a send's overhead comes after its message has left; by default none"`
	PollPerPeer *units.Duration `key:"poll_per_peer" max:"1ms" doc:"what each other processor of a run adds to network.poll, where each has a buffer to look at; by default nothing"`

	Overlap       *units.Cycles        `key:"overlap" max:"10000cycles" doc:"how much of a miss the core fills with later work; by default none"`
	PrefetchLead  *units.Cycles        `key:"prefetch_lead" max:"10000cycles" doc:"the same for a line that an engine asks for ahead of time"`
	Interruptions *parts.Interruptions `key:"interruptions"`
	Computer      *string              `key:"computer" doc:"identifies the computer on which calibrate measured MPI for this file"`
}

// SendOverlap is the part of each kind of send that follows the departure of its message.
type SendOverlap struct {
	SameNode units.Duration `key:"same_node" max:"10ms" doc:"of same_node.send"`
	Network  units.Duration `key:"network" max:"10ms" doc:"of network.send"`
}

// SizeDelay has the delays of each kind of message.
type SizeDelay struct {
	SameNode *nic.Delays `key:"same_node" doc:"within a node"`
	Network  *nic.Delays `key:"network" doc:"between nodes"`
}

func (d *SizeDelay) delays() (within, between nic.Delays) {
	d = cmp.Or(d, &SizeDelay{})
	return *cmp.Or(d.SameNode, &within), *cmp.Or(d.Network, &between)
}

func (c *Config) socket() int { return *cmp.Or(c.CoresPerSocket, &c.CoresPerNode) }
func (c *Config) nodes() int  { return (c.Processors-1)/c.CoresPerNode + 1 }

// Validate refuses nodes that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	switch {
	case c.CoresPerNode%c.socket() != 0:
		fail("cores_per_socket", fmt.Sprintf("must divide cores_per_node, which is %d", c.CoresPerNode))
	case c.CoresPerGroup != nil && c.socket()%*c.CoresPerGroup != 0:
		fail("cores_per_group", fmt.Sprintf("must divide the cores of a socket, which are %d", c.socket()))
	case c.SameGroup != nil && c.CoresPerGroup == nil:
		fail("cores_per_group", "is missing; same_group needs it")
	case c.SameGroup == nil && c.CoresPerGroup != nil:
		fail("same_group", "is missing; cores_per_group means nothing without it. Give it the keys of same_node")
	case c.SameSocket != nil && c.CoresPerSocket == nil:
		fail("cores_per_socket", "is missing; same_socket needs it")
	case c.CoresPerNode > 1 && c.SameNode == nil:
		fail("same_node", "is missing; nodes of several cores need it, with the keys latency, send, receive and bandwidth")
	}
	c.Check(&c.Settings, c.socket(), fail)
	c.CoreKinds.Check(c.socket(), fail)
	if o := c.SendOverlap; o != nil && (o.Network > c.Network.Send ||
		slices.ContainsFunc([]*nic.Path{c.SameNode, c.SameSocket, c.SameGroup}, func(p *nic.Path) bool { return p != nil && o.SameNode > p.Send })) {
		fail("send_overlap", "is longer than the send that it is a part of; shorten it")
	}
	if c.Topology != nil {
		c.Topology.Check(c.nodes(), fail)
	}
	within, between := c.SizeDelay.delays()
	within.Check("size_delay.same_node", fail)
	between.Check("size_delay.network", fail)
}

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l, node := c.Shape(&c.Settings), min(c.CoresPerNode, c.Processors)
	if c.nodes() > 1 {
		l.AddNeighbour("", c.CoresPerNode, c.Processors)
	} else {
		l.AddNeighbour("", 1, c.Processors)
	}
	next := 1
	if c.SameGroup != nil {
		l.AddNeighbour("same_group", next, min(*c.CoresPerGroup, node))
		next = *c.CoresPerGroup
	}
	if c.SameSocket != nil {
		l.AddNeighbour("same_socket", next, min(c.socket(), node))
		next = c.socket()
	}
	if c.nodes() > 1 || next > 1 {
		l.AddNeighbour("same_node", next, node)
	}
	if c.Topology != nil && c.nodes() > 2 {
		l.AddNeighbour("last_node", c.Processors-1, c.Processors)
	}
	return l
}

func (c *Config) network(procs int) *nic.LogGP {
	design := c.Network
	if c.PollPerPeer != nil {
		design.Poll += units.Duration(procs-1) * *c.PollPerPeer
	}
	n := nic.NewLogGP(design, *cmp.Or(c.SameNode, &nic.Path{}), c.CoresPerNode, procs)
	if c.SameGroup != nil {
		n.AddDomain(*c.CoresPerGroup, *c.SameGroup)
	}
	if c.SameSocket != nil {
		n.AddDomain(c.socket(), *c.SameSocket)
	}
	if c.Topology != nil {
		n.Connect(*c.Topology, c.nodes())
	}
	if c.EagerLimit != nil {
		n.LimitEager(*c.EagerLimit)
	}
	if c.SendOverlap != nil {
		n.OverlapSends(c.SendOverlap.SameNode, c.SendOverlap.Network)
	}
	n.DelayBySize(c.SizeDelay.delays())
	return n
}

// Build returns the hardware of the first procs cores.
func (c *Config) Build(procs int) *parts.Hardware {
	network, h := c.network(procs), c.Separate(&c.Settings, c.socket(), procs)
	h.Network, h.Latency, h.Speeds = network, network.Latency(), c.CoreKinds.Speeds(procs)
	h.Gauges = append(h.Gauges, gauges{network, c.Topology != nil})
	if h.CoresPerNode, h.Packs = c.CoresPerNode, c.SameNode != nil; c.Packing != nil {
		h.Packs = *c.Packing
	}
	if c.Overlap != nil {
		h.Costs.Overlap = c.Clock.Time(*c.Overlap)
	}
	if c.PrefetchLead != nil {
		h.Costs.Prefetches, h.Costs.PrefetchLead = true, c.Clock.Time(*c.PrefetchLead)
	}
	if c.Interruptions != nil {
		h.Costs.Interruptions = *c.Interruptions
	}
	return h
}

type gauges struct {
	network  *nic.LogGP
	switched bool
}

func (g gauges) ResetFigures() { g.network.ResetTraffic() }

func (g gauges) Figures(elapsed units.Duration) []parts.Figure {
	t := g.network.Traffic()
	figures := []parts.Figure{
		parts.Count("network_messages", t.Messages), parts.Delivery(t), parts.Count("send_stalls", t.Stalls),
		parts.Utilisation("card", t.Cards, elapsed),
	}
	if g.switched {
		figures = append(figures, parts.Queueing("link", t.Ports, elapsed)...)
	}
	return figures
}
