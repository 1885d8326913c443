// Package distances finds a computer's cores, groups and sockets from the times in which a
// cache line passes between each two of its hardware threads.
package distances

import (
	"cmp"
	"slices"

	"github.com/twemu/twemu/internal/stats"
)

// Matrix has those times in nanoseconds. It is symmetric, and its diagonal does not count.
type Matrix [][]float64

// Known is what is known from elsewhere. Zero means unknown.
type Known struct{ Cores, Sockets int }

// Layout is what the times show.
type Layout struct {
	// Groups has one thread of each core, by group. Those of a socket are next to each other, the largest first.
	Groups  [][]int
	Sockets int
	// These are medians, and zero if no two cores are so far apart.
	SameGroup, OtherGroup, OtherSocket float64
}

// Threads returns one for each core, in the order of the groups.
func (l Layout) Threads() []int { return slices.Concat(l.Groups...) }

// Find returns the layout of at least two threads.
func Find(m Matrix, known Known) Layout {
	levels := m.levels()
	if len(levels) > 1 && m.areSiblings(levels[0], known) {
		return findAmongCores(m, levels[0], known)
	}
	groups, sockets, home := levels[0], levels[len(levels)-1], -1
	if i := slices.IndexFunc(levels, func(p partition) bool { return len(p) == known.Sockets && p.isEven() }); i >= 0 {
		sockets = levels[i]
	} else if seen := homeSocket(levels, known); seen != nil {
		if sockets, home = seen, 0; len(levels) == 2 {
			groups = sockets
		}
	} else if known.Sockets == 0 && m.hasSockets(levels) {
		sockets = levels[len(levels)-2]
	}
	groupOf, socketOf := groups.index(), sockets.index()
	counts := func(a int) bool { return home < 0 || socketOf[a] == home }
	l := Layout{
		Groups: groups, Sockets: len(sockets),
		SameGroup:   m.median(func(a, b int) bool { return groupOf[a] == groupOf[b] && counts(a) }),
		OtherGroup:  m.median(func(a, b int) bool { return groupOf[a] != groupOf[b] && socketOf[a] == socketOf[b] && counts(a) }),
		OtherSocket: m.median(func(a, b int) bool { return socketOf[a] != socketOf[b] }),
	}
	slices.SortStableFunc(l.Groups, func(a, b []int) int {
		return cmp.Or(cmp.Compare(socketOf[a[0]], socketOf[b[0]]), cmp.Compare(len(b), len(a)))
	})
	return l
}

// findAmongCores is Find for the first thread of each core.
func findAmongCores(m Matrix, cores partition, known Known) Layout {
	first := make(Matrix, len(cores))
	for i, a := range cores {
		for _, b := range cores {
			first[i] = append(first[i], m[a[0]][b[0]])
		}
	}
	l := Find(first, Known{len(cores), known.Sockets})
	for _, group := range l.Groups {
		for i, core := range group {
			group[i] = cores[core][0]
		}
	}
	return l
}

// areSiblings reports whether the nearest sets are the threads of one core, which share its first level.
func (m Matrix) areSiblings(nearest partition, known Known) bool {
	const ofTwo, ofMore = 22, 12 // the longest times seen between such threads are below these, and the shortest between cores above
	if known.Cores > 0 {
		return len(m) > known.Cores
	}
	largest, setOf := len(nearest.largest()), nearest.index()
	time := m.median(func(a, b int) bool { return setOf[a] == setOf[b] })
	return largest == 2 && time < ofTwo || largest <= 8 && time < ofMore
}

// hasSockets reports whether the last division is into sockets. If it is the only one, its parts must be like server chips.
func (m Matrix) hasSockets(levels []partition) bool {
	const mostSockets, fewestCores, quickestMesh = 8, 10, 35
	if len(levels) < 2 {
		return false
	}
	top := levels[len(levels)-2]
	if len(top) > mostSockets || !top.isEven() {
		return false
	}
	setOf := top.index()
	return len(levels) > 2 || len(top[0]) >= fewestCores && m.median(func(a, b int) bool { return setOf[a] == setOf[b] }) >= quickestMesh
}

// homeSocket returns the sockets if only one of them shows, with that one first; and otherwise nil. A line travels
// by way of the memory that it is from, so on some computers the cores of every other socket seem far from each other.
func homeSocket(levels []partition, known Known) (sockets partition) {
	const fewestCores = 16
	if len(levels) < 2 {
		return nil
	}
	top, all := levels[len(levels)-2], len(levels[len(levels)-1][0])
	home := top.largest()
	count := all / len(home)
	likely := known.Sockets == 0 && len(home) >= fewestCores && (count == 2 || count == 4)
	if top.isEven() || all%len(home) != 0 || count != known.Sockets && !likely {
		return nil
	}
	others := slices.Concat(slices.DeleteFunc(slices.Clone(top), func(set []int) bool { return set[0] == home[0] })...)
	return slices.AppendSeq(partition{home}, slices.Chunk(others, len(home)))
}

func (m Matrix) median(counts func(a, b int) bool) float64 {
	var times []float64
	for a := range m {
		for b := range a {
			if counts(a, b) {
				times = append(times, m[a][b])
			}
		}
	}
	if len(times) == 0 {
		return 0
	}
	return stats.Median(times)
}
