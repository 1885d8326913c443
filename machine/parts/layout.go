package parts

import "github.com/twemu/twemu/units"

// Layout tells a measuring program where to aim: how large the caches are, and
// which processors lie at which distance. It does not say what the program will find.
type Layout struct {
	// Hit is the time of a first-level hit. Instruction counts include it, so a
	// program that does nothing but load has to add it.
	Hit    units.Duration
	Line   units.Bytes // the unit of coherence, from 8B to 128B
	Caches []Cache     // from the first level outwards
	// CacheOnly says that there is no memory but the caches.
	CacheOnly bool
	// Neighbours has a processor for each distance from processor 0. On a network, the
	// first is the one to which overheads and bandwidth are measured. It needs no name.
	Neighbours []Neighbour
}

// Cache is a level of caches.
type Cache struct {
	Name string
	Size units.Bytes
}

// Neighbour is a processor at a named distance from processor 0.
type Neighbour struct {
	Name string
	Proc int
}

// AddNeighbour adds proc if it lies below end, the first processor at a greater distance.
func (l *Layout) AddNeighbour(name string, proc, end int) {
	if proc < end {
		l.Neighbours = append(l.Neighbours, Neighbour{name, proc})
	}
}
