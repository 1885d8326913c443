package cache

import "github.com/twemu/twemu/units"

// perLine has a value for every line of a [Space].
type perLine[T any] struct {
	regions    []region[T]
	regionBits uint // of a line's number
}

// region is dense, since each processor allocates from the bottom of its own.
type region[T any] struct {
	first uint64
	lines []T
}

func newPerLine[T any](space Space, line units.Bytes) perLine[T] {
	t := perLine[T]{regionBits: space.regionBits - log2(line)}
	for home := range space.moves {
		t.regions = append(t.regions, region[T]{first: space.Physical(Addr(home)<<RegionBits) >> log2(line)})
	}
	return t
}

// of returns a pointer that stays good until a line is asked for that has not been before.
func (t *perLine[T]) of(line uint64) *T {
	r := &t.regions[min(int(line>>(t.regionBits&63)), len(t.regions)-1)]
	i := int((line - r.first) & (1<<(t.regionBits&63) - 1))
	if i >= len(r.lines) {
		r.extend(i)
	}
	return &r.lines[i]
}

func (r *region[T]) extend(i int) {
	const margin = 1024
	r.lines = append(r.lines, make([]T, i+margin-len(r.lines))...)
}
