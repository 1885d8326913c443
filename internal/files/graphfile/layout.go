package graphfile

import (
	"cmp"
	"slices"
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

// member returns the node of an LP, and its place among the members.
func (g *Graph) member(lp sim.LP) (*node, int) {
	n := g.nodes[sort.Search(len(g.nodes), func(i int) bool { return g.nodes[i].first > lp })-1]
	return n, int(lp - n.first)
}

// rankLPs returns the order in which LPs are dealt to processors, or nil for their own.
// It interleaves the nodes, so that a block of ranks holds a like share of each, and
// members that the topology "same" joins are near each other.
func (g *Graph) rankLPs() []sim.LP {
	if len(g.nodes) == 1 || len(g.nodes) == g.lps {
		return nil
	}
	type placed struct {
		position float32
		lp       sim.LP
	}
	order := make([]placed, 0, g.lps)
	for _, n := range g.nodes {
		for member := range n.count {
			order = append(order, placed{float32(float64(2*member+1) / float64(n.count)), n.first + sim.LP(member)})
		}
	}
	slices.SortFunc(order, func(a, b placed) int { return cmp.Or(cmp.Compare(a.position, b.position), cmp.Compare(a.lp, b.lp)) })
	ranks := make([]sim.LP, g.lps)
	for rank, p := range order {
		ranks[p.lp] = sim.LP(rank)
	}
	return ranks
}

func (g *Graph) place(lp sim.LP, lps, procs int) int {
	if ranks := g.ranks(); ranks != nil {
		lp = ranks[lp]
	}
	return sim.Blocks(lp, lps, procs)
}

func (a *arc) isUsed() bool { return a.copies != 0 && (a.always || a.weight > 0) }

// connections returns a model's Links and Lookahead. Where the links would take
// more than linear memory, every LP is linked to every other, with their least lookahead.
func (g *Graph) connections() (func(sim.LP) []sim.Link, sim.Time) {
	const mostLinks, mostLinksPerLP = 1 << 20, 32
	links, least := 0.0, event.Forever
	for _, n := range g.nodes {
		for _, a := range n.arcs {
			if a.isUsed() && !a.staysAt(n) {
				links, least = links+float64(a.topology.links), min(least, sim.Time(a.delay.least))
			}
		}
	}
	if links > max(mostLinks, mostLinksPerLP*float64(g.lps)) {
		return nil, least
	}
	return g.links, 0
}

// staysAt reports whether the arc leads each member of n to itself. Topologies
// treat all members alike in this, so the first speaks for them.
func (a *arc) staysAt(n *node) bool {
	return a.to == n && a.topology.degree(0) == 1 && a.topology.neighbour(0, 0) == 0
}

func (g *Graph) links(from sim.LP) (links []sim.Link) {
	n, member := g.member(from)
	for _, a := range n.arcs {
		if !a.isUsed() {
			continue
		}
		for k := range a.topology.degree(member) {
			links = append(links, sim.Link{To: a.target(member, k), Lookahead: sim.Time(a.delay.least)})
		}
	}
	return links
}

func (a *arc) target(member, k int) sim.LP {
	return a.to.first + sim.LP(a.topology.neighbour(member, k))
}
