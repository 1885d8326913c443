package platform

import "github.com/twemu/twemu/units"

// Gather combines a value from every processor, round after round, on shared
// memory. Nobody waits: whoever comes last does the combining.
//
// Processors count themselves in by groups, and the last of a group goes on to
// the next level. One counter for a thousand would be the slowest thing in a run.
type Gather[T any] struct {
	size    units.Bytes
	combine func(a, b T) T
	parts   []*gatherPart[T] // by processor
	groups  [][]*Word        // the counter of each group, by level
}

type gatherPart[T any] struct {
	value T
	_     [widestLine]byte
	addr  Addr
	_     [widestLine]byte
}

const gatherGroup = 16

// NewGather returns a gather of values of the given size, which may be zero. The
// function must be associative and commutative.
func NewGather[T any](m *Machine, size units.Bytes, combine func(a, b T) T) *Gather[T] {
	g := &Gather[T]{size: size, combine: combine}
	for _, p := range m.Procs {
		g.parts = append(g.parts, &gatherPart[T]{addr: p.AllocateLines(size)})
	}
	for stride := 1; stride < len(m.Procs); stride *= gatherGroup {
		var level []*Word
		for first := 0; first < len(m.Procs); first += stride * gatherGroup {
			level = append(level, m.Procs[first].NewWord(Synchronisation))
		}
		g.groups = append(g.groups, level)
	}
	return g
}

// Add gives this processor's value for the round. For the last to do so it returns
// the combination of all. The next round must not begin before that.
func (g *Gather[T]) Add(p *Proc, value T) (all T, last bool) {
	stride := 1
	for _, level := range g.groups {
		// A group's value goes in the place of its first processor, whose own has been used up.
		span := stride * gatherGroup
		own, first := p.ID/stride*stride, p.ID/span*span
		end := min(first+span, len(g.parts))
		g.parts[own].value = value
		p.writeBeforeFlag(g.parts[own].addr, g.size)
		if members := (end - first + stride - 1) / stride; level[p.ID/span].Add(p, 1)%uint64(members) != 0 {
			return all, false
		}
		for other := first; other < end && g.size > 0; other += stride {
			if other != own {
				value = g.combine(value, g.parts[other].value)
				p.touchShared(g.parts[other].addr, g.size, Read)
				p.Do(OpReduce)
			}
		}
		stride = span
	}
	return value, true
}

// writeBeforeFlag charges a write whose miss, on a core that prefetches, overlaps
// with that of the flag or counter which announces it.
func (p *Proc) writeBeforeFlag(addr Addr, size units.Bytes) {
	if m := p.meter; m != nil {
		if stall := m.Memory.Access(p.ID, addr, size, Publish, m.Clock); !m.Costs.Prefetches {
			m.spend(Synchronisation, stall)
		}
	}
}

// touchShared charges an access that is part of synchronising.
func (p *Proc) touchShared(addr Addr, size units.Bytes, mode Mode) {
	if m := p.meter; m != nil {
		m.spend(Synchronisation, m.Memory.Access(p.ID, addr, size, mode, m.Clock))
	}
}
