package cache

import (
	"math/bits"
	"slices"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/units"
)

// Hierarchy is the copy-back caches of all processors of a machine, kept coherent
// by invalidation. A write to the only copy of a line involves no other cache.
type Hierarchy struct {
	// All that a first-level hit needs, side by side.
	space             Space
	first             []uint32 // the entries of every processor's first level
	firstSets         uint64
	firstWays         uint64
	lineBits, setBits uint
	Counts            Counts

	design  Design
	fabric  Fabric
	depth   int      // the number of private levels
	private []tags   // by processor, then level
	shared  [][]tags // by level, then cache

	// A holder's number is that of its first core, shifted left by holderBits, plus
	// zero for the private levels together or else the count of its shared level.
	directory  *Directory // nil unless lines can be in several caches
	holderBits uint
	retention  *retention // nil if no other program wears the shared levels
	arrivals   []arrival  // nil unless copies take time

	// Scratch space, which keeps misses free of allocation.
	miss        Miss
	queued      units.Duration // what the miss waits for other copies of its line
	invalidated []int
	done        [MaxInFlight]units.Duration
}

// NewHierarchy returns empty caches. [Geometry.Problem] must find nothing wrong with
// any level, and the first is indexed by bits. It panics on a design that cannot be built.
func NewHierarchy(d Design, procs int, fabric Fabric) *Hierarchy {
	const page = 4 * units.KiB
	d = d.checked()
	h := &Hierarchy{design: d, fabric: fabric, lineBits: log2(d.Line)}
	way := d.Levels[0].Size
	for _, level := range d.Levels {
		way = min(way, level.Size/units.Bytes(level.Ways))
		if level.SharedBy <= 1 {
			h.depth++
			continue
		}
		caches := make([]tags, (procs+level.SharedBy-1)/level.SharedBy)
		for i := range caches {
			caches[i] = newTags(level.Sets(d.Line), level.Ways)
		}
		h.shared = append(h.shared, caches)
	}
	if h.depth == 0 || slices.ContainsFunc(d.Levels[:h.depth], func(l Level) bool { return l.SharedBy > 1 }) {
		panic("cache: the Design must begin with its private Levels, and have at least one")
	}
	h.space = NewSpace(procs, way, page)
	h.buildPrivateLevels(procs)
	if d.Coherent && !d.Unshared {
		h.holderBits = uint(bits.Len(uint(len(h.shared))))
		h.directory = NewDirectory(h.space, d.Line, procs<<h.holderBits)
	}
	if d.PerCopy > 0 {
		h.arrivals = make([]arrival, procs*arrivalsPerCore)
	}
	if d.Retention > 0 {
		h.retention = newRetention(newPerLine[tick](h.space, d.Line), d.Retention)
	}
	return h
}

func (h *Hierarchy) buildPrivateLevels(procs int) {
	sets, ways := h.design.Levels[0].Sets(h.design.Line), h.design.Levels[0].Ways
	h.firstSets, h.firstWays, h.setBits = uint64(sets), uint64(ways), log2(sets)
	h.first = make([]uint32, procs*sets*ways)
	for proc := range procs {
		for _, level := range h.design.Levels[:h.depth] {
			h.private = append(h.private, newTags(level.Sets(h.design.Line), level.Ways))
		}
		first := &h.private[proc*h.depth]
		first.entries, first.width = h.first[proc*sets*ways:][:sets*ways], first.ways
	}
}

// Access touches every line of [addr, addr+size) at time now, and returns how
// much longer that takes than first-level hits would.
func (h *Hierarchy) Access(proc int, addr Addr, size units.Bytes, mode Mode, now units.Duration) units.Duration {
	if size <= 0 {
		return 0
	}
	physical := h.space.Physical(addr)
	line, last := physical>>(h.lineBits&63), (physical+uint64(size)-1)>>(h.lineBits&63)
	h.Counts.Touched += int64(last - line + 1)
	if mode > Write {
		return h.synchronise(proc, line, last, mode, now)
	}
	// Most lines are the most recently used of their sets: then nothing changes.
	either := uint32(Write - mode) // the modified bit, which a read can do without
	for ; line <= last; line++ {
		entry := h.first[(uint64(proc)*h.firstSets+line&(h.firstSets-1))*h.firstWays]
		if entry|either != uint32(line>>(h.setBits&63))<<stateBits|valid|modified {
			return h.plainAccess(proc, line, last, mode == Write, now)
		}
	}
	return 0
}

// Prefetch hints to the computer that emulates that proc runs next. It changes no result.
func (h *Hierarchy) Prefetch(proc int) {
	const most = 1024 // entries
	levels := h.privateLevels(proc)
	prefetch.Items(levels).Fetch()
	entries := int(h.firstSets * h.firstWays)
	prefetch.Items(h.first[proc*entries:][:min(entries, most)]).Fetch()
}

func (h *Hierarchy) plainAccess(proc int, line, last uint64, write bool, now units.Duration) units.Duration {
	var stall units.Duration
	if line == last {
		stall = h.fetch(proc, line, write, now)
	} else {
		stall = h.fetchAll(proc, line, last, write, now)
	}
	if write && stall > 0 {
		stall -= units.Duration(float64(stall) * h.design.WriteHidden)
	}
	return stall
}

func (h *Hierarchy) synchronise(proc int, line, last uint64, mode Mode, now units.Duration) units.Duration {
	if mode == Publish {
		return h.fetchAll(proc, line, last, true, now)
	}
	if mode == Release && !h.design.AtomicRelease {
		return h.plainAccess(proc, line, last, true, now)
	}
	return h.fetchAll(proc, line, last, true, now) + h.design.Atomic
}

// fetchAll issues each miss as soon as the one InFlight before it has ended.
func (h *Hierarchy) fetchAll(proc int, line, last uint64, write bool, now units.Duration) units.Duration {
	end, slot, full := now, 0, false
	for ; line <= last; line++ {
		at := now
		if full {
			at = h.done[slot]
		}
		if stall := h.fetch(proc, line, write, at); stall > 0 {
			h.done[slot], end = at+stall, max(end, at+stall)
			if slot++; slot == h.design.InFlight {
				slot, full = 0, true
			}
		}
	}
	return end - now
}
