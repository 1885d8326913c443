package placement

import (
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/sim"
)

// Meter measures the load on each LP and the messages between them.
type Meter struct {
	load     []int64
	messages map[[2]sim.LP]int64
	senders  kernel.Lineage[sim.LP]
}

// NewMeter returns a meter for a model with that many LPs.
func NewMeter(lps int) *Meter {
	return &Meter{make([]int64, lps), map[[2]sim.LP]int64{}, kernel.Lineage[sim.LP]{}}
}

// Record counts a committed event. Events must come in order.
//
// Load is in nanoseconds of a nominal processor, so that a prediction and the
// native run beside it have the same placement.
func (m *Meter) Record(e kernel.Committed) {
	const overhead = 300 // instructions of an engine for one event, assumed, at 1 ns each
	m.load[e.LP] += int64(e.Work.Time/sim.Nanosecond) + e.Work.Instructions + overhead
	if from, sent := m.senders.Inherit(e); sent && from != e.LP {
		m.messages[[2]sim.LP{min(from, e.LP), max(from, e.LP)}]++
	}
	m.senders.PassOn(e, e.LP)
}

// AddLoad counts further instructions at an LP.
func (m *Meter) AddLoad(lp sim.LP, instructions int64) { m.load[lp] += instructions }

// Traffic is a finished measurement.
type Traffic struct{ graph *graph }

// Traffic returns what has been recorded.
func (m *Meter) Traffic() *Traffic {
	g := newGraph(len(m.load))
	for lp, load := range m.load {
		g.load[lp] = max(load, 1) // LPs that were never seen at work are spread too
	}
	for pair, count := range m.messages {
		for i, lp := range pair {
			g.edges[lp] = append(g.edges[lp], edge{int32(pair[1-i]), count})
		}
	}
	return &Traffic{g.tidy()}
}

// Place returns a placement on that many processors. Processors whose numbers are
// close get LPs that are close, which suits rings, sockets and cluster nodes.
func (t *Traffic) Place(procs int) sim.Placement {
	homes, lps := make([]int, len(t.graph.load)), make([]int32, len(t.graph.load))
	for lp := range lps {
		lps[lp] = int32(lp)
	}
	t.graph.divide(lps, 0, min(procs, len(lps)), homes)
	return func(lp sim.LP, _, _ int) int { return homes[lp] }
}

// divide gives the LPs that the nodes stand for their homes among procs processors from first on.
func (g *graph) divide(lps []int32, first, procs int, homes []int) {
	if procs == 1 || len(lps) <= procs {
		for i, lp := range lps {
			homes[lp] = first + i%procs
		}
		return
	}
	shares := [2]int{procs / 2, procs - procs/2}
	sides := g.bisect(g.totalLoad() / int64(procs) * int64(shares[0]))
	for half, share := range shares {
		image, members := make([]int32, len(lps)), []int32(nil)
		for node, side := range sides {
			if image[node] = dropped; int(side) == half {
				image[node], members = int32(len(members)), append(members, lps[node])
			}
		}
		g.project(image, len(members)).divide(members, first+half*shares[0], share, homes)
	}
}
