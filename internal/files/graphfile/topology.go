package graphfile

import (
	"cmp"
	"fmt"
	"math"
	"math/bits"

	"github.com/twemu/twemu/internal/files/input"
)

// topology says which members of its target an arc leads to from each member of
// its origin. It computes them, and so takes no memory. Every member has some.
type topology struct {
	degree    func(member int) int
	neighbour func(member, k int) int
	// links is at least the sum of the degrees.
	links int64
}

func regular(from *node, degree int, neighbour func(member, k int) int) topology {
	return topology{func(int) int { return degree }, neighbour, int64(from.count) * int64(degree)}
}

func newTopology(name string, from, to *node) (topology, error) {
	n := to.count
	switch {
	case name == "uniform", name == "full" && from != to:
		return regular(from, n, func(_, k int) int { return k }), nil
	case name == "same":
		return shares(from.count, n), nil
	case from.count != n:
		return topology{}, fmt.Errorf("%s joins nodes of equal count, but %s has %d members and %s %d; use uniform or same", name, input.Quote(from.name), from.count, input.Quote(to.name), n)
	case n == 1:
		return topology{}, fmt.Errorf("%s leads to other members, and %s has only one; give it a count, or remove the topology", name, input.Quote(to.name))
	}
	switch name {
	case "full":
		return regular(from, n-1, func(member, k int) int { return (member + 1 + k) % n }), nil
	case "hypercube":
		if n&(n-1) != 0 {
			return topology{}, fmt.Errorf("a hypercube cannot have %d members; make the count a power of two", n)
		}
		return regular(from, bits.Len(uint(n-1)), func(member, k int) int { return member ^ 1<<k }), nil
	case "next", "previous", "ring":
		return lattice(n, 1, moves[name], true), nil
	}
	width := cmp.Or(to.width, from.width, int(math.Sqrt(float64(n))))
	if from.width > 0 && from.width != width {
		return topology{}, fmt.Errorf("%s and %s differ in width; make them equal", input.Quote(from.name), input.Quote(to.name))
	}
	if from.width+to.width == 0 && width*width != n {
		return topology{}, fmt.Errorf("%d members do not make a square; give %s a width", n, input.Quote(to.name))
	}
	return lattice(width, n/width, moves[name], name != "grid"), nil
}

// shares leads each of m members to those of n that are at the same place in their node.
func shares(m, n int) topology {
	start := func(member int) int { return int(int64(member) * int64(n) / int64(m)) }
	return topology{
		degree:    func(member int) int { return max(start(member+1)-start(member), 1) },
		neighbour: func(member, k int) int { return start(member) + k },
		links:     int64(max(m, n)),
	}
}

type move struct{ x, y int }

var (
	east, west, north, south = move{1, 0}, move{-1, 0}, move{0, 1}, move{0, -1}

	moves = map[string][]move{
		"next": {east}, "previous": {west}, "ring": {east, west},
		"east": {east}, "west": {west}, "north": {north}, "south": {south},
		"torus": {east, west, north, south}, "grid": {east, west, north, south},
	}
)

// lattice lays members out row by row. A move over the edge wraps round, or is not made.
func lattice(width, height int, moves []move, wraps bool) topology {
	around := func(member int) (near [4]int, n int) {
		for _, m := range moves {
			if x, y := member%width+m.x, member/width+m.y; wraps || x >= 0 && x < width && y >= 0 && y < height {
				near[n] = (y+height)%height*width + (x+width)%width
				n++
			}
		}
		return near, n
	}
	return topology{
		degree: func(member int) int {
			_, n := around(member)
			return n
		},
		neighbour: func(member, k int) int {
			near, _ := around(member)
			return near[k]
		},
		links: int64(width * height * len(moves)),
	}
}
