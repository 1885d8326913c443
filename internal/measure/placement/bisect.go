package placement

import (
	"container/heap"
	"slices"
)

// split is a division of a graph into sides 0 and 1.
type split struct {
	*graph
	side []uint8
	// surplus is the load of side 0 less its due. Within slack, it does not count.
	surplus, slack int64
	cut            int64
	gain           []int64 // by how much moving a node would lower the cut
}

// bisect returns a side for each node, such that side 0 has about the load due.
func (g *graph) bisect(due int64) []uint8 {
	const smallEnough, attempts = 48, 8
	total := g.totalLoad()
	if len(g.load) > smallEnough {
		if image, nodes := g.match(2 * total / smallEnough); nodes < len(image)*19/20 {
			coarse, side := g.project(image, nodes).bisect(due), make([]uint8, len(image))
			for node := range side {
				side[node] = coarse[image[node]]
			}
			return g.refined(side, due).side
		}
	}
	var best *split
	for i := range min(attempts, len(g.load)) {
		// From one node on side 0, refinement grows that side along the heaviest edges.
		side := slices.Repeat([]uint8{1}, len(g.load))
		side[i*len(side)/min(attempts, len(side))] = 0
		if s := g.refined(side, due); best == nil || s.score().beats(best.score()) {
			best = s
		}
	}
	return best.side
}

func (g *graph) refined(side []uint8, due int64) *split {
	const passes, tolerance = 8, 100 // a side may be off by a hundredth
	s := &split{graph: g, side: side, surplus: -due, slack: due / tolerance, gain: make([]int64, len(side))}
	for node, edges := range g.edges {
		if side[node] == 0 {
			s.surplus += g.load[node]
		}
		for _, e := range edges {
			if side[e.to] == side[node] {
				s.gain[node] -= e.weight
			} else {
				s.gain[node] += e.weight
				s.cut += e.weight * int64(side[node])
			}
		}
	}
	for i := 0; i < passes && s.improve(); i++ {
	}
	return s
}

type score struct{ imbalance, cut int64 }

func (s *split) score() score { return score{max(s.surplus, -s.surplus, s.slack), s.cut} }

func (a score) beats(b score) bool {
	return a.imbalance < b.imbalance || a.imbalance == b.imbalance && a.cut < b.cut
}

// improve is one pass of Fiduccia and Mattheyses: move the best node off the heavier
// side, each node at most once and even for the worse, then go back to the best point.
func (s *split) improve() bool {
	const patience = 200 // moves without a new best
	var (
		queues     [2]byGain
		moves      []int32
		moved      = make([]bool, len(s.side))
		best, kept = s.score(), 0
	)
	offer := func(node int32) { heap.Push(&queues[s.side[node]], offered{node, s.gain[node]}) }
	for node := range s.side {
		offer(int32(node))
	}
	for len(moves) < kept+patience {
		heavier := &queues[0]
		if s.surplus < 0 {
			heavier = &queues[1]
		}
		if heavier.Len() == 0 {
			break
		}
		next := heap.Pop(heavier).(offered)
		if moved[next.node] || next.gain != s.gain[next.node] {
			continue
		}
		s.move(next.node)
		moved[next.node], moves = true, append(moves, next.node)
		for _, e := range s.edges[next.node] {
			if !moved[e.to] {
				offer(e.to)
			}
		}
		if s.score().beats(best) {
			best, kept = s.score(), len(moves)
		}
	}
	for _, node := range moves[kept:] {
		s.move(node)
	}
	return kept > 0
}

func (s *split) move(node int32) {
	s.surplus += s.load[node] * (2*int64(s.side[node]) - 1)
	s.cut -= s.gain[node]
	s.side[node], s.gain[node] = 1-s.side[node], -s.gain[node]
	for _, e := range s.edges[node] {
		if s.side[e.to] == s.side[node] {
			s.gain[e.to] -= 2 * e.weight
		} else {
			s.gain[e.to] += 2 * e.weight
		}
	}
}

// offered is a node with the gain that it had when it was queued.
type offered struct {
	node int32
	gain int64
}

type byGain []offered

func (h *byGain) Len() int      { return len(*h) }
func (h *byGain) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *byGain) Push(x any)    { *h = append(*h, x.(offered)) }

func (h *byGain) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	return a.gain > b.gain || a.gain == b.gain && a.node < b.node
}

func (h *byGain) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
