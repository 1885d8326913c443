package nic

import (
	"fmt"

	"github.com/twemu/twemu/units"
)

// Topology describes the switches between the cards of a [LogGP], and the cables between
// those. It has at most one of the three shapes, and with none it is one switch.
type Topology struct {
	Hop       units.Duration   `key:"hop" max:"1s" doc:"what each cable between two switches adds to network.latency; in a torus, each but the first"`
	Link      units.Bandwidth  `key:"link" min:"100kB/s" max:"10TB/s" doc:"rate of such a cable, each way"`
	Buffer    units.Bytes      `key:"buffer" max:"1GiB" doc:"what the switches hold of a message that has to wait; beyond that it blocks its sender's card"`
	Backplane *units.Bandwidth `key:"backplane" min:"100kB/s" max:"1000TB/s" doc:"all that a switch with nodes can carry at once; by default it has no limit"`
	FatTree   *[]Subtree       `key:"fat_tree" doc:"its levels from the leaves up, all but the top"`
	Dragonfly *Dragonfly       `key:"dragonfly"`
	Torus     *[]int           `key:"torus" min:"1" max:"4096" doc:"the nodes in each dimension"`
}

// Check refuses a topology that cannot join so many nodes.
func (t *Topology) Check(nodes int, fail func(key, problem string)) {
	switch {
	case t.FatTree != nil && (t.Dragonfly != nil || t.Torus != nil), t.Dragonfly != nil && t.Torus != nil:
		fail("topology", "has several of fat_tree, dragonfly and torus; keep one")
	case t.FatTree != nil:
		for i, level := range *t.FatTree {
			if below := (*t.FatTree)[max(i-1, 0)].Nodes; level.Nodes%below != 0 {
				fail(fmt.Sprintf("topology.fat_tree[%d].nodes", i), fmt.Sprintf("must be a multiple of the %d of the level below", below))
			}
		}
	case t.Torus != nil:
		room := 1
		for _, length := range *t.Torus {
			room = min(room*length, nodes)
		}
		if room < nodes {
			fail("topology.torus", fmt.Sprintf("has room for %d nodes, and the machine has %d; enlarge it, or give fewer processors", room, nodes))
		}
	}
}

// cable names one direction of a cable. Each shape has its own use for the parts.
type cable struct{ level, from, to, lane int32 }

// shape knows the ways between nodes.
type shape interface {
	// switchOf returns the switch that a node is plugged into.
	switchOf(node int) int
	// route appends the cables of a way. Attempt zero is a shortest one; further attempts, if the
	// shape has that many, are detours. Among equal ways it picks by draw.
	route(path []cable, from, to, attempt int, draw uint32) []cable
	attempts() int
}

func (t *Topology) shape(nodes int) shape {
	switch {
	case t.Dragonfly != nil:
		return newDragonfly(*t.Dragonfly, nodes)
	case t.Torus != nil:
		return torus(*t.Torus)
	case t.FatTree != nil:
		return subtrees(*t.FatTree)
	}
	return subtrees(nil)
}

// Subtree is a level of a fat tree.
type Subtree struct {
	Nodes  int `key:"nodes" min:"1" max:"65536" doc:"nodes beneath one subtree of this level"`
	Cables int `key:"cables" min:"1" max:"65536" doc:"cables that lead up from it; with fewer than nodes, the tree is tapered"`
}

// subtrees routes by the destination's number alone, as InfiniBand's subnet managers do.
type subtrees []Subtree

func (subtrees) attempts() int { return 1 }

func (t subtrees) switchOf(node int) int {
	if len(t) == 0 {
		return 0
	}
	return node / t[0].Nodes
}

func (t subtrees) route(path []cable, from, to, _ int, _ uint32) []cable {
	const above = -1
	top := 0
	for ; top < len(t) && from/t[top].Nodes != to/t[top].Nodes; top++ {
		path = append(path, cable{int32(top), int32(from / t[top].Nodes), above, int32(to % t[top].Cables)})
	}
	for level := top - 1; level >= 0; level-- {
		path = append(path, cable{int32(level), above, int32(to / t[level].Nodes), int32(to % t[level].Cables)})
	}
	return path
}

// torus has a switch for each node, and routes one dimension after another, the shorter way round.
type torus []int

func (torus) attempts() int         { return 1 }
func (torus) switchOf(node int) int { return node }

func (t torus) route(path []cable, from, to, _ int, _ uint32) []cable {
	for dimension, stride := 0, 1; from != to; dimension, stride = dimension+1, stride*t[dimension] {
		length := t[dimension]
		here, goal, step := from/stride%length, to/stride%length, 1
		if ahead := (goal - here + length) % length; 2*ahead > length || 2*ahead == length && here%2 == 1 {
			step = length - 1
		}
		for ; here != goal; here = (here + step) % length {
			next := from + ((here+step)%length-here)*stride
			path, from = append(path, cable{from: int32(from), to: int32(next)}), next
		}
	}
	return path
}
