package torus

import (
	"slices"
	"testing"
)

func TestThereAreAsManyLazyNodesAsAskedFor(t *testing.T) {
	for size := 1; size <= 12; size++ {
		for count := range size*size + 1 {
			nodes := spread(count, size)
			slices.Sort(nodes)
			if nodes = slices.Compact(nodes); len(nodes) != count || count > 0 && nodes[count-1] >= size*size {
				t.Fatalf("%d lazy nodes at size %d are %v", count, size, nodes)
			}
		}
	}
}

func TestLazyNodesAreSpreadOverBothDimensions(t *testing.T) {
	for _, count := range []int{4, 8, 16, 64} {
		var quarters [4]int
		for _, node := range spread(count, 16) {
			quarters[node/16/8*2+node%16/8]++
		}
		if slices.Min(quarters[:]) == 0 || slices.Max(quarters[:]) > count/4+1 {
			t.Errorf("%d lazy nodes fall into the quarters as %v", count, quarters)
		}
	}
}
