// Package myrinet models a cluster of single-processor PCs with LANai cards on a
// Myrinet switch.
package myrinet

import (
	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// Config is a machine file of kind myrinet.
type Config struct {
	parts.Settings
	multicore.Node
	nic.MyrinetDesign
}

// Validate refuses caches, packets and switches that cannot be built.
func (c *Config) Validate(fail func(key, problem string)) {
	c.Check(&c.Settings, 1, fail)
	if c.Packet%4 != 0 {
		fail("packet", "the card moves words of 4B; give a multiple of that, such as 40B or 64B")
	}
	if c.Switch.Ports%2 != 0 {
		fail("switch.ports", "in a tree half of the ports lead up; give an even number")
	}
}

// Layout returns the shape of the machine.
func (c *Config) Layout() parts.Layout {
	l := c.Shape(&c.Settings)
	l.AddNeighbour("", 1, c.Processors)
	if c.Switch.Leaf(c.Processors) < c.Processors {
		l.AddNeighbour("other_switch", c.Processors-1, c.Processors)
	}
	return l
}

// Build returns the hardware of procs nodes, cabled with as few switches as they need.
func (c *Config) Build(procs int) *parts.Hardware {
	h, network := c.Separate(&c.Settings, 1, procs), nic.NewMyrinet(c.MyrinetDesign, c.Clock, procs)
	h.Network, h.Latency, h.Gauges = network, network.Latency(), append(h.Gauges, gauges{network})
	return h
}

type gauges struct{ network *nic.Myrinet }

func (g gauges) ResetFigures() { g.network.ResetTraffic() }

func (g gauges) Figures(elapsed units.Duration) []parts.Figure {
	t := g.network.Traffic()
	return append([]parts.Figure{
		parts.Count("packets", t.Packets), parts.Delivery(t), parts.Count("flow_control_stalls", t.Stalls),
		parts.Utilisation("card", t.Cards, elapsed),
	}, parts.Queueing("port", t.Ports, elapsed)...)
}
