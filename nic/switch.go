package nic

import (
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/units"
)

// Switch describes a cut-through crossbar and its cables.
type Switch struct {
	Ports   int             `key:"ports" min:"4" max:"4096" doc:"ports of one switch; more nodes than that are joined by a fat tree"`
	Latency units.Duration  `key:"latency" max:"10ms" doc:"time for the head of a packet to cross one switch"`
	Link    units.Bandwidth `key:"link" min:"100kB/s" max:"10TB/s" doc:"rate of a cable, each way"`
}

// Leaf returns how many of the given nodes are plugged into the same switch.
func (s Switch) Leaf(nodes int) int {
	if nodes <= s.Ports {
		return nodes
	}
	return s.Ports / 2
}

// fatTree joins nodes by as many stages of switches as they need. Below the top
// stage, half of a switch's ports lead up. The destination's number picks the
// way up, so each way down serves one node and queues only where that node's
// own port does.
type fatTree struct {
	hop    units.Duration
	stages []stage // all but the top one
}

type stage struct {
	nodes uint32              // under one subtree, which has as many ports that lead up
	up    []resource.Timeline // by subtree, then port
}

func newFatTree(s Switch, nodes int) fatTree {
	t := fatTree{hop: s.Latency}
	for below := 1; below*s.Ports < nodes; {
		below *= s.Ports / 2
		t.stages = append(t.stages, stage{uint32(below), make([]resource.Timeline, (nodes+below-1)/below*below)})
	}
	return t
}

// cross takes a packet that holds a link for the given length from the sender's
// cable to the receiver's port. It returns when the head gets there, and how
// long that takes without queueing.
func (t *fatTree) cross(from, to int, at, length, past units.Duration) (head, unloaded units.Duration) {
	unloaded = t.hop
	var down units.Duration
	for i := range t.stages {
		s := &t.stages[i]
		subtree := uint32(from) / s.nodes
		if subtree == uint32(to)/s.nodes {
			break
		}
		at = s.up[subtree*s.nodes+uint32(to)%s.nodes].Reserve(at+t.hop, length, past)
		down += t.hop
		unloaded += 2 * t.hop
	}
	return at + t.hop + down, unloaded
}

func (t *fatTree) prefetch(from, to int) {
	for i := range t.stages {
		s := &t.stages[i]
		prefetch.Line(resource.Last(&s.up[uint32(from)/s.nodes*s.nodes+uint32(to)%s.nodes]))
	}
}
