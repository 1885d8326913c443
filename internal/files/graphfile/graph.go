// Package graphfile reads a model that is written as a graph in YAML, and runs
// it. The abstraction is Ferscha's: nodes, and typed, weighted arcs along which
// an event at one node causes events at others.
package graphfile

import (
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/sim"
)

// Graph is a checked graph. It never changes, so runs may share it.
type Graph struct {
	Description string
	End         sim.Time
	// Defaults are the settings that the file gives.
	Defaults eventwork.Settings

	types   []string // empty if events have only the one type, 0
	nodes   []*node
	lps     int
	stages  []stage
	sources []source
	ranks   func() []sim.LP // rankLPs, called once
}

// node is a run of like LPs, its members.
type node struct {
	name         string
	first        sim.LP
	count, width int
	work         map[int]*work // by type, or under anyType
	state        *sim.Bytes    // nil for that of the settings
	payload      sim.Bytes
	arcs         []*arc
	sources      []int32
}

// anyType stands where the file names no type.
const anyType = -1

// everyNeighbour is the number of copies on an arc that broadcasts.
const everyNeighbour = -1

type arc struct {
	to              *node
	accepts, yields int // types
	weight          float64
	always          bool
	copies          int
	delay           distribution
	topology        topology
	errorf          func(key, format string, args ...any) error
}

// stage is a type of event at a node, with all that such an event does.
type stage struct {
	node      *node
	eventType int
	work      *work // nil for the grain
	// An event takes one of the choices, and all that are always taken.
	choices, always []step
}

type step struct {
	*arc
	next int32 // a stage
	// upTo is the sum of the weights of the choices up to and including this one.
	upTo float64
}

// source is an entry of first events.
type source struct {
	stage int32
	count int
	at    distribution
	every *distribution // nil if they do not recur
}

// Types returns the number of types of event.
func (g *Graph) Types() int { return max(len(g.types), 1) }
