package graphfile

import (
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/sim"
)

// Format is the version of the graph file.
const Format = 1

// Limits on a graph, beside those that the tags below and package kernel set.
const (
	mostTypes  = 256
	mostCopies = 1_000_000
	// mostSteps bounds the arcs out of every node, counted once for each type that reaches it.
	mostSteps = 4_000_000
)

type fileKeys struct {
	Description string          `key:"description" doc:"one line on what the model is"`
	End         sim.Time        `key:"end" required:"true" above:"0" infinite:"true" doc:"events before this time run; with inf, all"`
	Types       []string        `key:"types" doc:"the names of the types of event"`
	Nodes       conf.Value      `key:"nodes" required:"true" doc:"each node's name, with its count and work"`
	Arcs        []*conf.Section `key:"arcs" doc:"where events go"`
	First       []*conf.Section `key:"first" required:"true" doc:"a list of first events, each like {node: NAME, count: 1}"`
	eventwork.Settings
}

type nodeKeys struct {
	Count   int         `key:"count" min:"1" max:"16777216" doc:"how many LPs the node stands for"`
	Width   int         `key:"width" min:"1" doc:"members in a row, for a torus or grid"`
	Work    *conf.Value `key:"work" doc:"of an event: an amount, a distribution, or one of those for each type"`
	State   *sim.Bytes  `key:"state" max:"1GiB" doc:"further state of each member; by default the graph's"`
	Payload sim.Bytes   `key:"payload" max:"1GiB" doc:"bytes that each event for this node carries"`
}

type arcKeys struct {
	From     string      `key:"from" required:"true" doc:"a node"`
	To       string      `key:"to" required:"true" doc:"a node"`
	Delay    conf.Value  `key:"delay" required:"true" doc:"a number, or a distribution such as {exponential: 2, min: 0.5}"`
	Type     *string     `key:"type" doc:"the type of event that takes this arc; by default any"`
	Becomes  *string     `key:"becomes" doc:"the type of event that arrives; by default the same"`
	Weight   float64     `key:"weight" max:"1e15" doc:"how often it is chosen, relative to the other arcs"`
	Always   bool        `key:"always" doc:"every event takes it, besides the one chosen"`
	Copies   *conf.Value `key:"copies" doc:"events sent along it at once, or all for one to each neighbour"`
	Topology string      `key:"topology" enum:"uniform,full,same,next,previous,ring,east,west,north,south,torus,grid,hypercube" doc:"which members it leads to"`
}

type firstKeys struct {
	Node  string      `key:"node" required:"true" doc:"where the events begin"`
	Type  *string     `key:"type" doc:"their type"`
	Count int         `key:"count" min:"0" max:"50000000" doc:"events at each member"`
	At    *conf.Value `key:"at" doc:"their time, or its distribution"`
	Every *conf.Value `key:"every" doc:"the interval at which each recurs, or its distribution"`
}
