package hardwarefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

const parametersKey = "topo_parameters"

// parametersOf returns lists of positive numbers, or nil if the text is not that.
func parametersOf(text string) (lists [][]int) {
	for part := range strings.SplitSeq(text, ";") {
		var list []int
		for word := range strings.SplitSeq(part, ",") {
			n, err := strconv.Atoi(strings.TrimSpace(word))
			if err != nil || n < 1 || n > mostThreads {
				return nil
			}
			list = append(list, n)
		}
		lists = append(lists, list)
	}
	return lists
}

func product(factors ...int) int {
	const beyondAll = 1 << 30
	p := 1
	for _, factor := range factors {
		p = int(min(int64(p)*int64(factor), beyondAll))
	}
	return p
}

func (f *File) readShape(e *element, shape string, c *Cluster) error {
	var room int
	lists := parametersOf(e.attributes[parametersKey])
	hasLengths := func(lengths ...int) bool {
		return slices.EqualFunc(lists, lengths, func(list []int, n int) bool { return len(list) == n })
	}
	switch shape {
	case "TORUS":
		if len(lists) != 1 {
			return f.badAttribute(e, parametersKey, "a torus's dimensions, such as 3,2,2")
		}
		c.Topology.Torus, c.OneWay, room = &lists[0], c.Topology.Hop, product(lists[0]...)
	case "DRAGONFLY":
		if !hasLengths(2, 2, 2, 1) {
			return f.badAttribute(e, parametersKey, "a dragonfly's groups, chassis and routers, each with their links, and nodes, such as 3,4;4,3;5,1;2")
		}
		c.Topology.Dragonfly = &nic.Dragonfly{Nodes: lists[3][0], Routers: lists[2][0], Chassis: lists[1][0], RouterCables: lists[2][1], ChassisCables: lists[1][1], GroupCables: lists[0][1]}
		room = product(lists[0][0], lists[1][0], lists[2][0], lists[3][0])
	case "FAT_TREE":
		if len(lists) == 0 || !hasLengths(1, lists[0][0], lists[0][0], lists[0][0]) {
			return f.badAttribute(e, parametersKey, "a fat tree's levels, and for each its children, parents and parallel links, such as 2;4,4;1,2;1,2")
		}
		children, parents, parallel := lists[1], lists[2], lists[3]
		levels := []nic.Subtree{}
		for level := 1; level < len(children); level++ {
			levels = append(levels, nic.Subtree{Nodes: product(children[:level]...), Cables: product(parents[:level+1]...) * parallel[level]})
		}
		c.Topology.FatTree, c.Bandwidth, room = &levels, c.Bandwidth*units.Bandwidth(parents[0]*parallel[0]), product(children...)
	default:
		return f.badAttribute(e, "topology", "one of FLAT, TORUS, FAT_TREE and DRAGONFLY")
	}
	if room != c.Nodes {
		return f.errorf(e.line, "%s make room for %d nodes, and radical names %d; make them agree", parametersKey, room, c.Nodes)
	}
	return nil
}
