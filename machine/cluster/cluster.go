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
	Network  nic.LogGPDesign `key:"network"`
	SameNode *nic.Path       `key:"same_node" doc:"messages between the cores of one node; needless if it has just one"`
}

// Validate refuses nodes that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	c.Check(&c.Settings, c.CoresPerNode, fail)
	if c.CoresPerNode > 1 && c.SameNode == nil {
		fail("same_node", "is missing; nodes of several cores need it, with the keys latency, send, receive and bandwidth")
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
	h.CoresPerNode = c.CoresPerNode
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
