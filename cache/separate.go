package cache

import (
	"math/bits"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/units"
)

// Separate is a [Hierarchy] for the nodes of an old cluster: one or two private levels
// of at most four ways, and no coherence. That lets a set be one
// machine word, and it takes a quarter of the host's time.
//
// Tags have 15 bits, so a node's addresses repeat after 32,768 times the size of a way.
type Separate struct {
	Counts Counts

	nodes            []separateNode
	lineBits         uint
	inner, outer     packedShape // the same if there is one level
	levels, inFlight int
	outerStall       units.Duration
	unhidden         [2]units.Duration  // of a read and of a write: the share of the stall, in 1/65,536
	outerStalls      [16]units.Duration // the stall for so many lines from the outer level
	fabric           Fabric
	miss             Miss
}

type separateNode struct {
	inner []uint64
	// A node allocates densely. Until it has passed the size of the outer level,
	// that has lost no line, and a bit for each stands in for its tags.
	seen  []uint64
	outer []uint64
	dirty []uint64 // a bit for each line
}

// packedShape handles sets of four 16-bit entries, the most recently used lowest.
type packedShape struct {
	setBits  uint
	setMask  uint64
	lastWay  uint // the shift to the least recently used entry
	capacity uint64
}

const (
	entryBits = 16
	lowBits   = 0x0001_0001_0001_0001
	present   = 1 << (entryBits - 1)
)

// FitsSeparate reports whether [NewSeparate] can build d.
func FitsSeparate(d Design) bool {
	fits := !d.Coherent && len(d.Levels) <= 2 && d.Atomic == 0
	for _, level := range d.Levels {
		fits = fits && level.Ways <= 4 && PowerOfTwo(level.Sets(d.Line))
	}
	return fits
}

// NewSeparate returns empty caches, of a design that [FitsSeparate] accepts.
func NewSeparate(d Design, procs int, fabric Fabric) *Separate {
	d = d.checked()
	shape := func(l Level) packedShape {
		sets := uint64(l.Sets(d.Line))
		return packedShape{log2(int(sets)), sets - 1, uint(l.Ways-1) * entryBits, sets * uint64(l.Ways)}
	}
	last := d.Levels[len(d.Levels)-1]
	s := &Separate{
		nodes: make([]separateNode, procs), lineBits: log2(d.Line), inner: shape(d.Levels[0]), outer: shape(last),
		levels: len(d.Levels), inFlight: d.InFlight, outerStall: last.Stall, fabric: fabric,
	}
	s.unhidden = [2]units.Duration{1 << 16, units.Duration((1 - d.WriteHidden) * (1 << 16))}
	for lines := range s.outerStalls {
		s.outerStalls[lines] = s.fromOuter(lines)
	}
	for i := range s.nodes {
		s.nodes[i].inner = make([]uint64, s.inner.setMask+1)
	}
	return s
}

// promote makes a line the most recently used of its set, without a branch. On a
// miss it returns the entry pushed out, which is zero if there was room.
func (p *packedShape) promote(sets []uint64, line uint64) (pushed uint16, missed int) {
	set, entry := &sets[line&p.setMask], uint64(uint16(line>>(p.setBits&63))|present)
	differs := *set ^ entry*lowBits
	matches := (differs - lowBits) &^ differs & (lowBits * present) // the lowest flag is exact
	way := uint(bits.TrailingZeros64(matches|present<<(p.lastWay&63))) &^ (entryBits - 1) & 63
	below := uint64(1)<<way - 1
	pushed = uint16(*set >> way)
	*set = *set&^(below<<entryBits|0xffff) | *set&below<<entryBits | entry
	return pushed, int((matches - 1) &^ matches >> 63)
}

// Access is as for [Hierarchy]. The address must be the processor's own.
func (s *Separate) Access(proc int, addr Addr, size units.Bytes, mode Mode, now units.Duration) (stall units.Duration) {
	if size <= 0 {
		return 0
	}
	n, lineBits := &s.nodes[proc], s.lineBits&63
	first, last := addr.Offset()>>lineBits, (addr.Offset()+uint64(size)-1)>>lineBits
	if int(last/64) >= len(n.dirty) {
		s.extend(n, last)
	}
	var written uint64
	if mode != Read {
		written = 1
	}
	s.Counts.Touched += int64(last - first + 1)
	var issued units.Duration
	var outerHits, outerMisses int // lines that come from the outer level, and from memory
	for line := first; line <= last; line++ {
		pushed, missed := s.inner.promote(n.inner, line)
		if (n.outer != nil || n.seen[line/64]>>(line%64)&1 == 0) && missed != 0 && s.missesOuter(proc, line, pushed) {
			if outerMisses%s.inFlight == 0 { // misses are issued in groups, each when the one before has ended
				issued = stall
			}
			stall = max(stall, issued+s.fabric.Serve(&s.miss, now+issued))
			outerMisses++
		} else {
			outerHits += missed
		}
		n.dirty[line/64] |= written << (line % 64)
	}
	s.Counts.Missed[0] += int64(outerHits + outerMisses)
	if outerHits < len(s.outerStalls) {
		stall = max(stall, s.outerStalls[outerHits])
	} else {
		stall = max(stall, s.fromOuter(outerHits))
	}
	return stall>>16*s.unhidden[written&1] + stall&0xffff*s.unhidden[written&1]>>16
}

// Prefetch is as for [Hierarchy].
func (s *Separate) Prefetch(proc int) {
	const most = 64 // words
	n := &s.nodes[proc]
	prefetch.Items(n.inner[:min(len(n.inner), 4*most)]).Fetch()
	prefetch.Items(n.seen[:min(len(n.seen), most)]).Fetch()
	prefetch.Items(n.dirty[:min(len(n.dirty), most)]).Fetch()
}

func (s *Separate) fromOuter(lines int) units.Duration {
	return units.Duration((lines+s.inFlight-1)/s.inFlight) * s.outerStall
}

// extend makes room for the bits of a line, and gives the outer level real tags
// once it can overflow. The lines that it holds then count as used in address order.
func (s *Separate) extend(n *separateNode, line uint64) {
	more := int(line/64) + 1 - len(n.dirty)
	n.dirty, n.seen = append(n.dirty, make([]uint64, more)...), append(n.seen, make([]uint64, more)...)
	if n.outer != nil || s.levels == 2 && uint64(len(n.seen))*64 <= s.outer.capacity {
		return
	}
	if n.outer = n.inner; s.levels == 2 {
		n.outer = make([]uint64, s.outer.setMask+1)
		for i, word := range n.seen {
			for ; word != 0; word &= word - 1 {
				s.outer.promote(n.outer, uint64(i*64+bits.TrailingZeros64(word)))
			}
		}
	}
}

// missesOuter follows a miss of the inner level, which pushed an entry out. If the
// line must come from memory, it prepares the miss.
func (s *Separate) missesOuter(proc int, line uint64, pushed uint16) bool {
	n := &s.nodes[proc]
	if s.levels == 2 {
		var missed int
		if pushed = 0; n.outer == nil {
			n.seen[line/64] |= 1 << (line % 64)
		} else if pushed, missed = s.outer.promote(n.outer, line); missed == 0 {
			return false
		}
		s.Counts.Missed[1]++
	}
	s.miss = Miss{Proc: proc, Home: proc, Source: FromMemory, Distance: -1, WriteBack: -1}
	victim := uint64(pushed&^present)<<s.outer.setBits | line&s.outer.setMask
	if bit := uint64(1) << (victim % 64); pushed != 0 && n.dirty[victim/64]&bit != 0 {
		n.dirty[victim/64] &^= bit
		s.Counts.WriteBacks++
		s.miss.WriteBack = proc
	}
	return true
}
