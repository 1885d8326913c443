package probe

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// measureBandwidth streams from memory or, where there is none, from a neighbour's cache.
func (b *bench) measureBandwidth() {
	const (
		longest     = 32 * block
		fewestTurns = 12      // after which the readers have settled into a pattern
		linesInAll  = 1 << 18 // bounds the host's time
	)
	procs := b.procs()
	if b.CacheOnly && procs == 1 {
		return
	}
	one := increment(longest, func(size units.Bytes) units.Duration { return b.readTime(1, size, size) })
	b.reportRate("bandwidth_one", longest, one)

	// Several readers take turns, so as to keep in step. Each turn begins with a whole latency,
	// which the others' transfers hide only if they are many. So a few take long turns.
	size, all := longest, one
	if procs > 1 {
		turn := max(1, longest/block/units.Bytes(procs)) * block
		size = min(max(linesInAll*b.Line/units.Bytes(procs), turn), max(longest, fewestTurns*turn)) / turn * turn
		all = increment(size, func(size units.Bytes) units.Duration { return b.readTime(procs, size, turn) })
	}
	b.reportRate("bandwidth_all", size*units.Bytes(procs), all)
}

// readTime returns how long the first so many processors take to read an array each.
func (b *bench) readTime(readers int, size, turn units.Bytes) units.Duration {
	return b.run(b.procs(), func(m *platform.Machine) func(*platform.Proc) {
		var arrays []platform.Addr
		for _, p := range m.Procs[:readers] {
			arrays = append(arrays, b.farArray(m, p, size))
		}
		return func(p *platform.Proc) {
			if p.ID < readers {
				b.stream(p, arrays[p.ID], size, turn)
			}
		}
	})
}

// farArray returns an array that is in none of the caches of reader.
func (b *bench) farArray(m *platform.Machine, reader *platform.Proc, size units.Bytes) platform.Addr {
	if !b.CacheOnly {
		return reader.AllocateLines(size)
	}
	partner := reader.ID ^ 1
	if partner == len(m.Procs) {
		partner = reader.ID - 1
	}
	array := m.Procs[partner].AllocateLines(size)
	m.Procs[partner].Write(array, size)
	return array
}
