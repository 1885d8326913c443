package main

import (
	"fmt"

	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// mesh is nodes of one core in rows and columns. A message costs what a LogGP card
// takes, and is delayed further by each link that it crosses: first along its row,
// and then along its column.
type mesh struct {
	parts.Settings
	multicore.Node                 // the keys of each node's caches and memory
	Card           nic.LogGPDesign `key:"card"`
	Columns        int             `key:"columns" min:"1" max:"4096" doc:"nodes in one row"`
	Hop            units.Duration  `key:"hop" max:"1ms" doc:"time for the head of a message to cross an idle link"`
}

func (c *mesh) Validate(fail func(key, problem string)) {
	c.Check(&c.Settings, 1, fail)
	if c.Processors%c.Columns != 0 {
		fail("columns", fmt.Sprintf("must divide the %d processors into whole rows", c.Processors))
	}
}

func (c *mesh) Layout() parts.Layout {
	l := c.Shape(&c.Settings)
	l.AddNeighbour("", 1, c.Processors)
	if c.Processors > 2 {
		l.AddNeighbour("far_corner", c.Processors-1, c.Processors)
	}
	return l
}

func (c *mesh) Build(procs int) *parts.Hardware {
	n := &meshNetwork{LogGP: nic.NewLogGP(c.Card, nic.Path{}, 1, procs), design: c, links: make([][directions]parts.Timeline, c.Processors)}
	h := c.Separate(&c.Settings, 1, procs)
	h.Network, h.Latency, h.Gauges = n, n.Latency(), append(h.Gauges, n)
	return h
}

const (
	east = iota
	west
	south
	north
	directions
)

// meshNetwork has the Receive and Poll of its cards, and a Send of its own.
type meshNetwork struct {
	*nic.LogGP
	design *mesh
	links  [][directions]parts.Timeline // those that leave each node
	hops   int64
}

func (n *meshNetwork) Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	resume, arrival = n.LogGP.Send(from, to, size, now)
	head, length, past := resume, n.design.Card.Bandwidth.Time(size), now-nic.SendLead*n.Latency()
	for node := from; node != to; n.hops++ {
		direction, next := n.route(node, to)
		head, node = n.links[node][direction].Reserve(head, length, past)+n.design.Hop, next
	}
	return resume, arrival + head - resume
}

func (n *meshNetwork) route(node, to int) (direction, next int) {
	switch columns := n.design.Columns; {
	case node%columns < to%columns:
		return east, node + 1
	case node%columns > to%columns:
		return west, node - 1
	case node < to:
		return south, node + columns
	default:
		return north, node - columns
	}
}

func (n *meshNetwork) ResetFigures() {
	n.ResetTraffic()
	n.hops = 0
	for node := range n.links {
		for direction := range directions {
			n.links[node][direction].Busy = 0
		}
	}
}

func (n *meshNetwork) Figures(elapsed units.Duration) []parts.Figure {
	var links nic.Usage
	for node := range n.links {
		for direction := range directions {
			links.Include(nic.Usage{Busy: n.links[node][direction].Busy})
		}
	}
	return []parts.Figure{
		parts.Count("network_messages", n.Traffic().Messages), parts.Count("hops", n.hops), parts.Utilisation("link", links, elapsed),
	}
}
