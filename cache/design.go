package cache

import (
	"fmt"

	"github.com/twemu/twemu/units"
)

// Limits on a [Design].
const (
	MaxLevels   = 4
	MaxInFlight = 64
)

// Design describes a [Hierarchy].
type Design struct {
	Line units.Bytes
	// Levels go outwards. The private ones come first, and each includes those
	// inside it. A shared one holds what the level inside it has evicted, and
	// gives a line up when one of its cores asks for it.
	Levels []Level
	// Coherent is false if processors have separate memories and share no level.
	Coherent bool
	// Unshared says that no processor touches another's region. Shared levels then need no directory, which
	// would grow with the span of the addresses and not with the caches.
	Unshared bool
	// Domains are the sizes of nested sets of neighbouring cores, smallest first.
	// Two cores are at the distance of the first domain that has both, counted
	// from zero, or else at len(Domains). The nearest copy serves a miss.
	Domains []int
	// PerCopy is the time from one reader of a line to the next that the same cache supplies, and from one
	// invalidation to the next. With zero, as on a bus, copies are there and gone at once.
	PerCopy units.Duration
	// InFlight is how many misses of one access overlap. One, or zero, means that none do.
	InFlight int
	// WriteHidden is the share of a plain write's stall that a store buffer hides.
	WriteHidden float64
	// Atomic is what a read-modify-write takes, apart from any miss.
	Atomic units.Duration
	// AtomicRelease says that giving up a lock is one, and not a plain write.
	AtomicRelease bool
	// Retention, unless zero, is the mean time for which a line stays in a shared level before other programs evict it.
	Retention units.Duration
}

// checked returns d with its defaults. It panics if no such caches can be built: that is
// a mistake in the kind of machine, whose Validate should have refused the file.
func (d Design) checked() Design {
	if problem := d.problem(); problem != "" {
		panic("cache: the Design " + problem)
	}
	d.InFlight = max(d.InFlight, 1)
	return d
}

func (d Design) problem() string {
	switch {
	case !PowerOfTwo(d.Line):
		return fmt.Sprintf("has a Line of %v, which is not a power of two", d.Line)
	case len(d.Levels) == 0 || len(d.Levels) > MaxLevels:
		return fmt.Sprintf("has %d Levels; it needs 1 to %d", len(d.Levels), MaxLevels)
	}
	for i, level := range d.Levels {
		switch {
		case level.Ways < 1 || level.Sets(d.Line) < 1:
			return fmt.Sprintf("has no whole set in Levels[%d], with %v in %d ways", i, level.Size, level.Ways)
		case i == 0 && !PowerOfTwo(level.Sets(d.Line)):
			return "has a first level whose sets are not a power of two; check it with Geometry.Problem"
		}
	}
	return ""
}

// Level is one level of caches.
type Level struct {
	Geometry
	// SharedBy is how many cores share one such cache. One, or zero, means that it is private.
	SharedBy int
	// Stall is how much longer a hit takes here than at the first level.
	Stall units.Duration
}

// Fabric is what lies beyond a processor's private caches: a bus and memory, say.
type Fabric interface {
	// Serve returns the stall for a miss that is issued at the given time.
	Serve(m *Miss, at units.Duration) units.Duration
}

// Source says where the data for a miss comes from.
type Source uint8

// The sources of data.
const (
	FromOwnCache Source = iota // private or shared; the time for that is not the fabric's
	FromPeer
	FromMemory
)

// Miss is an access that a processor's private caches could not serve alone.
type Miss struct {
	Proc   int
	Home   int // the processor in whose region the line lies
	Source Source
	Peer   int // if the source is a peer: a core of the cache that supplies the line
	// Distance is that of the furthest cache that supplies or gives up the line; -1 if none does.
	Distance int
	// WriteBack is the home of a modified line that had to go back to memory, or -1.
	WriteBack int
}

// Counts says what became of the lines that were touched.
type Counts struct {
	Touched int64
	// Missed counts, for each level, the lines that were in neither it nor one inside it.
	Missed        [MaxLevels]int64
	Transfers     int64 // lines supplied by a peer
	Invalidations int64 // copies taken away by a write
	WriteBacks    int64
}
