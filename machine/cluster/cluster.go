// Package cluster models multicore nodes on a LogGP network. Every core runs a
// process of its own, so even the cores of one node exchange messages.
package cluster

import (
	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Config is a machine file of kind cluster. A run fills one node after another.
type Config struct {
	parts.Settings
	CoresPerNode int `key:"cores_per_node" min:"1" max:"4096" doc:"cores that share a memory and a network card"`
	multicore.Node
	Network     nic.LogGPDesign `key:"network"`
	SameNode    *nic.Path       `key:"same_node" doc:"messages between the cores of one node; needless if it has just one"`
	Packing     *bool           `key:"packing" doc:"whether a batch's events for one processor go in one message, and reductions within nodes first; by default, if there is a same_node"`
	EagerLimit  *units.Bytes    `key:"eager_limit" min:"1B" doc:"a longer message waits for a round trip to its receiver first; by default none does"`
	SendOverlap *SendOverlap    `key:"send_overlap" doc:"how much of a send's overhead comes after its message has left; by default none"`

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

// Validate refuses nodes that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	c.Check(&c.Settings, c.CoresPerNode, fail)
	if c.CoresPerNode > 1 && c.SameNode == nil {
		fail("same_node", "is missing; nodes of several cores need it, with the keys latency, send, receive and bandwidth")
	}
	if o := c.SendOverlap; o != nil && (o.Network > c.Network.Send || c.SameNode != nil && o.SameNode > c.SameNode.Send) {
		fail("send_overlap", "is longer than the send that it is a part of; shorten it")
	}
}

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l := c.Shape(&c.Settings)
	if c.Processors <= c.CoresPerNode {
		l.AddNeighbour("", 1, c.Processors)
		return l
	}
	l.AddNeighbour("", c.CoresPerNode, c.Processors)
	l.AddNeighbour("same_node", 1, c.CoresPerNode)
	return l
}

// Build returns the hardware of the first procs cores.
func (c *Config) Build(procs int) *parts.Hardware {
	var local nic.Path
	if c.SameNode != nil {
		local = *c.SameNode
	}
	network := nic.NewLogGP(c.Network, local, c.CoresPerNode, procs)
	h := c.Separate(&c.Settings, c.CoresPerNode, procs)
	h.Network, h.Latency, h.Gauges = network, network.Latency(), append(h.Gauges, gauges{network})
	if h.CoresPerNode, h.Packs = c.CoresPerNode, c.SameNode != nil; c.Packing != nil {
		h.Packs = *c.Packing
	}
	if c.EagerLimit != nil {
		network.LimitEager(*c.EagerLimit)
	}
	if c.SendOverlap != nil {
		network.OverlapSends(c.SendOverlap.SameNode, c.SendOverlap.Network)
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

type gauges struct{ network *nic.LogGP }

func (g gauges) ResetFigures() { g.network.ResetTraffic() }

func (g gauges) Figures(elapsed units.Duration) []parts.Figure {
	t := g.network.Traffic()
	return []parts.Figure{
		parts.Count("network_messages", t.Messages), parts.Delivery(t), parts.Count("send_stalls", t.Stalls),
		parts.Utilisation("card", t.Cards, elapsed),
	}
}
