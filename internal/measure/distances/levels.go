package distances

import (
	"math"
	"slices"
)

// partition is sets of threads. Each is in order, and so are their first threads.
type partition [][]int

func (p partition) index() map[int]int {
	setOf := map[int]int{}
	for i, set := range p {
		for _, thread := range set {
			setOf[thread] = i
		}
	}
	return setOf
}

func (p partition) largest() []int {
	return slices.MaxFunc(p, func(a, b []int) int { return len(a) - len(b) })
}

func (p partition) isEven() bool {
	return !slices.ContainsFunc(p, func(set []int) bool { return len(set) != len(p[0]) })
}

// levels returns ever coarser partitions, ending with one set of all. It keeps joining the two sets
// with the least mean time between them, which single outliers hardly move, and notes where that time leaps.
func (m Matrix) levels() (levels []partition) {
	const leap = 1.35
	sets, between := make(partition, len(m)), make(Matrix, len(m))
	for i := range m {
		sets[i], between[i] = []int{i}, slices.Clone(m[i])
	}
	for previous := math.Inf(1); len(sets) > 1; {
		a, b := between.nearest()
		if between[a][b] >= leap*previous {
			levels = append(levels, slices.Clone(sets))
		}
		previous = between[a][b]
		share := float64(len(sets[b])) / float64(len(sets[a])+len(sets[b]))
		for other := range between {
			between[a][other] += share * (between[b][other] - between[a][other])
			between[other][a] = between[a][other]
		}
		sets[a] = slices.Sorted(slices.Values(slices.Concat(sets[a], sets[b])))
		sets, between = slices.Delete(sets, b, b+1), slices.Delete(between, b, b+1)
		for i := range between {
			between[i] = slices.Delete(between[i], b, b+1)
		}
	}
	return append(levels, sets)
}

// nearest returns the pair with the least time, the lower first.
func (m Matrix) nearest() (a, b int) {
	least := math.Inf(1)
	for i, row := range m {
		for j, time := range row[:i] {
			if time < least {
				a, b, least = j, i, time
			}
		}
	}
	return a, b
}
