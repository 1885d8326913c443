// Package placement divides a model's LPs among processors by their measured
// traffic, so that loads are even and few messages cross. It bisects recursively,
// each time by the multilevel method: merge heavy edges, split the small graph,
// and refine on the way back. All arithmetic is on integers, so a measurement
// gives one placement everywhere.
package placement

import (
	"cmp"
	"slices"
)

// graph is undirected: each edge is listed at both its ends.
type graph struct {
	load  []int64
	edges [][]edge
}

type edge struct {
	to     int32
	weight int64
}

func newGraph(nodes int) *graph {
	return &graph{load: make([]int64, nodes), edges: make([][]edge, nodes)}
}

// tidy sorts each node's edges, and joins those that have the same end.
func (g *graph) tidy() *graph {
	for node, edges := range g.edges {
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.to, b.to) })
		joined := edges[:0]
		for _, e := range edges {
			if last := len(joined) - 1; last >= 0 && joined[last].to == e.to {
				joined[last].weight += e.weight
			} else {
				joined = append(joined, e)
			}
		}
		g.edges[node] = joined
	}
	return g
}

func (g *graph) totalLoad() (total int64) {
	for _, load := range g.load {
		total += load
	}
	return total
}

// dropped marks a node that a projection leaves out.
const dropped = -1

// project returns the graph in which node n has become node image[n].
func (g *graph) project(image []int32, nodes int) *graph {
	p := newGraph(nodes)
	for node, from := range image {
		if from == dropped {
			continue
		}
		p.load[from] += g.load[node]
		for _, e := range g.edges[node] {
			if to := image[e.to]; to != from && to != dropped {
				p.edges[from] = append(p.edges[from], edge{to, e.weight})
			}
		}
	}
	return p.tidy()
}

// match pairs nodes along their heaviest edges, without making a load beyond most.
// Nodes without edges pair with each other.
func (g *graph) match(most int64) (image []int32, nodes int) {
	image = slices.Repeat([]int32{dropped}, len(g.load))
	lonely := dropped
	for node, edges := range g.edges {
		if image[node] != dropped {
			continue
		}
		if len(edges) == 0 && lonely != dropped && g.load[node]+g.load[lonely] <= most {
			image[node], lonely = image[lonely], dropped
			continue
		} else if len(edges) == 0 {
			lonely = node
		}
		mate := edge{to: int32(node)}
		for _, e := range edges {
			if e.weight > mate.weight && image[e.to] == dropped && g.load[node]+g.load[e.to] <= most {
				mate = e
			}
		}
		image[node], image[mate.to] = int32(nodes), int32(nodes)
		nodes++
	}
	return image, nodes
}
