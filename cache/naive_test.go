package cache

import (
	"slices"

	"github.com/twemu/twemu/units"
)

// naiveCache keeps all its lines in one list, the most recently used first.
type naiveCache struct {
	sets, ways int
	lines      []uint64
}

func (c *naiveCache) remove(line uint64) (had bool) {
	i := slices.Index(c.lines, line)
	if i >= 0 {
		c.lines = slices.Delete(c.lines, i, i+1)
	}
	return i >= 0
}

func (c *naiveCache) has(line uint64) bool { return slices.Contains(c.lines, line) }

// put makes line the most recently used, and returns what that displaces.
func (c *naiveCache) put(line uint64) (victim uint64, displaced bool) {
	c.remove(line)
	c.lines = slices.Insert(c.lines, 0, line)
	inSet := 0
	for _, other := range c.lines {
		if other%uint64(c.sets) == line%uint64(c.sets) {
			if inSet++; inSet > c.ways {
				return other, c.remove(other)
			}
		}
	}
	return 0, false
}

// naiveHierarchy has no directory: it looks into every cache.
type naiveHierarchy struct {
	Design
	caches [][]*naiveCache // by processor, then level; neighbours point to the same shared ones
	depth  int
	dirty  map[uint64]bool
}

func newNaiveHierarchy(d Design, procs int) *naiveHierarchy {
	n := &naiveHierarchy{Design: d, caches: make([][]*naiveCache, procs), dirty: map[uint64]bool{}}
	for i, level := range d.Levels {
		if level.SharedBy == 1 {
			n.depth++
		}
		for proc := range procs {
			c := &naiveCache{sets: level.Sets(d.Line), ways: level.Ways}
			if proc%level.SharedBy != 0 {
				c = n.caches[proc-1][i]
			}
			n.caches[proc] = append(n.caches[proc], c)
		}
	}
	return n
}

// outcome is what became of one line.
type outcome struct {
	stall     units.Duration // of the level that had it
	source    Source
	distance  int
	writeBack bool
}

func (n *naiveHierarchy) access(proc int, line uint64, write bool) outcome {
	own := n.caches[proc]
	result := outcome{source: FromMemory, distance: -1}
	found := slices.IndexFunc(own, func(c *naiveCache) bool { return c.has(line) })
	switch {
	case found >= n.depth:
		own[found].remove(line)
		fallthrough
	case found >= 0:
		result.source, result.stall = FromOwnCache, n.Levels[found].Stall
	}
	distances := n.snoop(proc, line, write)
	if found < 0 && len(distances) > 0 {
		result.source, result.distance = FromPeer, slices.Min(distances)
		n.dirty[line] = false
	}
	if write && len(distances) > 0 {
		result.distance = slices.Max(distances)
	}
	n.dirty[line] = n.dirty[line] || write

	if found < 0 || found >= n.depth {
		found = n.depth - 1
	}
	for level := range found + 1 {
		if victim, displaced := own[level].put(line); displaced {
			for _, inner := range own[:level] {
				inner.remove(victim)
			}
			result.writeBack = result.writeBack || level == n.depth-1 && n.spill(own[n.depth:], victim)
		}
	}
	return result
}

// snoop returns the distances of the other copies, and removes those for a write.
func (n *naiveHierarchy) snoop(proc int, line uint64, write bool) (distances []int) {
	for other, caches := range n.caches {
		for level, c := range caches {
			if other == proc && level < n.depth || other%n.Levels[level].SharedBy != 0 || !c.has(line) {
				continue
			}
			distance := slices.IndexFunc(n.Domains, func(cores int) bool { return other/cores == proc/cores })
			if distance < 0 {
				distance = len(n.Domains)
			}
			distances = append(distances, distance)
			if write {
				c.remove(line)
			}
		}
	}
	return distances
}

func (n *naiveHierarchy) spill(shared []*naiveCache, line uint64) (writeBack bool) {
	for _, c := range shared {
		if c.has(line) {
			return false
		}
		var displaced bool
		if line, displaced = c.put(line); !displaced {
			return false
		}
	}
	writeBack, n.dirty[line] = n.dirty[line], false
	return writeBack
}
