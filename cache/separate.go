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
	unhidden         [2]units.Duration           // of a read and of a write: the share of the stall, in 1/65,536
	outerStalls      [2][fewLines]units.Duration // and the stall for so many lines from the outer level
	fabric           Fabric
	miss             Miss
}

type separateNode struct {
	inner []uint64
	marks []lineMarks
	outer []uint64
}

// lineMarks has a bit for each of 64 lines. A node allocates densely, and until it has passed the size of
// the outer level, that has lost no line. So long seen stands in for its tags, and afterwards is zero.
type lineMarks struct{ seen, dirty uint64 }

// packedShape handles sets of four 16-bit entries, the most recently used lowest.
type packedShape struct {
	setBits  uint
	setMask  uint64
	lastWay  uint   // the shift to the least recently used entry
	lastFlag uint64 // and its highest bit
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
		sets, lastWay := uint64(l.Sets(d.Line)), uint(l.Ways-1)*entryBits
		return packedShape{log2(int(sets)), sets - 1, lastWay, present << lastWay, sets * uint64(l.Ways)}
	}
	last := d.Levels[len(d.Levels)-1]
	s := &Separate{
		nodes: make([]separateNode, procs), lineBits: log2(d.Line), inner: shape(d.Levels[0]), outer: shape(last),
		levels: len(d.Levels), inFlight: d.InFlight, outerStall: last.Stall, fabric: fabric,
	}
	s.unhidden = [2]units.Duration{1 << 16, units.Duration((1 - d.WriteHidden) * (1 << 16))}
	for lines := range fewLines {
		s.outerStalls[0][lines], s.outerStalls[1][lines] = s.fromOuter(lines), s.unhiddenPart(s.fromOuter(lines), 1)
	}
	for i := range s.nodes {
		s.nodes[i].inner = make([]uint64, s.inner.setMask+1)
	}
	return s
}

// promote makes a line the most recently used of its set, without a branch. It
// returns the set as it was, and a word that is zero if the line was absent.
func (p *packedShape) promote(sets []uint64, line uint64) (was, hit uint64) {
	set, entry := &sets[line&p.setMask], uint64(uint16(line>>(p.setBits&63))|present)
	was = *set
	differs := was ^ entry*lowBits
	hit = (differs - lowBits) &^ differs & (lowBits * present) // the lowest flag is exact
	stop := hit | p.lastFlag
	*set = was ^ (was^(was<<entryBits|entry))&(stop^(stop-1)) // the ways up to the first flag move on by one
	return was, hit
}

// oldest returns the entry that a miss pushes out of a set, which is zero if there is room.
func (p *packedShape) oldest(set uint64) uint16 { return uint16(set >> (p.lastWay & 63)) }

// Access is as for [Hierarchy]. The address must be the processor's own.
func (s *Separate) Access(proc int, addr Addr, size units.Bytes, mode Mode, now units.Duration) (stall units.Duration) {
	n, lineBits := &s.nodes[proc], s.lineBits&63
	line, end := addr.Offset()>>lineBits, (addr.Offset()+uint64(size)-1)>>lineBits+1
	// Nearly always there are a few lines, and all are known to be in the outer level.
	if count := end - line; size > 0 && count < fewLines && line/64 < uint64(len(n.marks)) {
		if marks, lines := &n.marks[line/64], (uint64(1)<<count-1)<<(line%64); marks.seen&lines == lines && line%64+count <= 64 {
			stalls := &s.outerStalls[0]
			if mode != Read {
				marks.dirty, stalls = marks.dirty|lines, &s.outerStalls[1]
			}
			s.Counts.Touched += int64(count)
			missed := s.inner.promoteAll(n.inner, line, end)
			s.Counts.Missed[0] += int64(missed)
			return stalls[missed%fewLines]
		}
	}
	return s.accessAny(proc, addr, size, mode, now)
}

const fewLines = 16

// promoteAll returns how many of the lines were absent. Out of line, its loop has registers enough.
//
//go:noinline
func (p *packedShape) promoteAll(sets []uint64, line, end uint64) (missed uint64) {
	for ; line < end; line++ {
		_, hit := p.promote(sets, line)
		_, absent := bits.Sub64(hit, 1, 0)
		missed += absent
	}
	return missed
}

func (s *Separate) accessAny(proc int, addr Addr, size units.Bytes, mode Mode, now units.Duration) (stall units.Duration) {
	if size <= 0 {
		return 0
	}
	n, lineBits := &s.nodes[proc], s.lineBits&63
	first, last := addr.Offset()>>lineBits, (addr.Offset()+uint64(size)-1)>>lineBits
	if int(last/64) >= len(n.marks) {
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
		marks := &n.marks[line/64]
		switch was, hit := s.inner.promote(n.inner, line); {
		case hit != 0:
		case marks.seen>>(line%64)&1 != 0 || !s.missesOuter(proc, line, s.inner.oldest(was)):
			outerHits++
		default:
			if outerMisses%s.inFlight == 0 { // misses are issued in groups, each when the one before has ended
				issued = stall
			}
			stall = max(stall, issued+s.fabric.Serve(&s.miss, now+issued))
			outerMisses++
		}
		marks.dirty |= written << (line % 64)
	}
	s.Counts.Missed[0] += int64(outerHits + outerMisses)
	if outerMisses == 0 && outerHits < fewLines {
		return s.outerStalls[written&1][outerHits]
	}
	return s.unhiddenPart(max(stall, s.fromOuter(outerHits)), written)
}

func (s *Separate) unhiddenPart(stall units.Duration, written uint64) units.Duration {
	return stall>>16*s.unhidden[written&1] + stall&0xffff*s.unhidden[written&1]>>16
}

// Prefetch is as for [Hierarchy].
func (s *Separate) Prefetch(proc int) {
	const most = 64 // words
	n := &s.nodes[proc]
	prefetch.Items(n.inner[:min(len(n.inner), 4*most)]).Fetch()
	prefetch.Items(n.marks[:min(len(n.marks), most)]).Fetch()
}

func (s *Separate) fromOuter(lines int) units.Duration {
	return units.Duration((lines+s.inFlight-1)/s.inFlight) * s.outerStall
}

// extend makes room for the bits of a line, and gives the outer level real tags
// once it can overflow. The lines that it holds then count as used in address order.
func (s *Separate) extend(n *separateNode, line uint64) {
	n.marks = append(n.marks, make([]lineMarks, int(line/64)+1-len(n.marks))...)
	if n.outer != nil || s.levels == 2 && uint64(len(n.marks))*64 <= s.outer.capacity {
		return
	}
	if n.outer = n.inner; s.levels == 2 {
		n.outer = make([]uint64, s.outer.setMask+1)
		for i := range n.marks {
			for seen := &n.marks[i].seen; *seen != 0; *seen &= *seen - 1 {
				s.outer.promote(n.outer, uint64(i*64+bits.TrailingZeros64(*seen)))
			}
		}
	}
}

// missesOuter follows a miss of the inner level, which pushed an entry out. If the
// line must come from memory, it prepares the miss.
func (s *Separate) missesOuter(proc int, line uint64, pushed uint16) bool {
	n := &s.nodes[proc]
	if s.levels == 2 {
		if pushed = 0; n.outer == nil {
			n.marks[line/64].seen |= 1 << (line % 64)
		} else if was, hit := s.outer.promote(n.outer, line); hit != 0 {
			return false
		} else {
			pushed = s.outer.oldest(was)
		}
		s.Counts.Missed[1]++
	}
	s.miss = Miss{Proc: proc, Home: proc, Source: FromMemory, Distance: -1, WriteBack: -1}
	victim := uint64(pushed&^present)<<s.outer.setBits | line&s.outer.setMask
	if bit := uint64(1) << (victim % 64); pushed != 0 && n.marks[victim/64].dirty&bit != 0 {
		n.marks[victim/64].dirty &^= bit
		s.Counts.WriteBacks++
		s.miss.WriteBack = proc
	}
	return true
}
