package nic

import (
	"github.com/twemu/twemu/internal/platform/resource"
	"github.com/twemu/twemu/units"
)

// fabric is the switches and cables of a [Topology] in use. It loses nothing: a message that has to wait
// for longer than the buffers last holds its sender's card, and so blocks those behind it.
type fabric struct {
	Topology
	shape       shape
	cables      map[cable]*resource.Timeline
	path, trial []cable
	draws       uint32
	usage       Usage
}

// A long message goes in pieces, each of which may take a way of its own.
const leastPiece, mostPieces = 32 * units.KiB, 32

// backplaneLevel names a switch's backplane among the cables.
const backplaneLevel = -1

// transit is a message that has been given its time at the sender's card.
type transit struct {
	from, to          int // nodes
	size              units.Bytes
	departure, length units.Duration
	latency, past     units.Duration
	source, target    *card
}

// carry returns when the target's card has begun with the last piece, plus that piece's transfer at the given rate.
func (f *fabric) carry(j transit, rate units.Bandwidth) (arrival units.Duration) {
	pieces := min(max(j.size/leastPiece, 1), mostPieces)
	size, length, slack := (j.size+pieces-1)/pieces, j.length/units.Duration(pieces), rate.Time(f.Buffer)
	leaves := j.departure
	if f.Torus != nil { // where no two nodes share a switch
		j.latency -= f.Hop
	}
	for range pieces {
		head, tail := f.cross(&j, size, leaves)
		start := j.target.in.Reserve(head+j.latency, length, j.past)
		arrival = max(arrival, start+rate.Time(size), tail+j.latency)
		waited := start - j.latency - leaves - units.Duration(len(f.path))*f.Hop
		leaves += length + max(waited-slack, 0)
	}
	j.source.out.Block(j.departure+j.length, leaves)
	return arrival
}

// cross takes a piece through the switches, and returns when its head and its tail come out.
func (f *fabric) cross(j *transit, size units.Bytes, at units.Duration) (head, tail units.Duration) {
	take := func(c cable, length units.Duration) {
		start := f.timeline(c).Reserve(at, length, j.past)
		f.usage.Requests, f.usage.Waited = f.usage.Requests+1, f.usage.Waited+float64(start-at)
		at, tail = start, max(tail, start+length)
	}
	backplane := func(node int) {
		if f.Backplane != nil {
			take(cable{level: backplaneLevel, from: int32(f.shape.switchOf(node))}, f.Backplane.Time(size))
		}
	}
	backplane(j.from)
	length := f.Link.Time(size)
	f.choose(j, at, length)
	for _, c := range f.path {
		take(c, length)
		at, tail = at+f.Hop, tail+f.Hop
	}
	if len(f.path) > 0 {
		backplane(j.to)
	}
	return at, tail
}

// choose leaves in path the way that gets a piece through first, among a few.
func (f *fabric) choose(j *transit, at, length units.Duration) {
	const golden = 0x9e3779b9
	var best units.Duration
	for attempt := range f.shape.attempts() {
		f.draws++
		mixed := f.draws * golden
		f.trial = f.shape.route(f.trial[:0], j.from, j.to, attempt, (mixed^mixed>>15)*golden)
		through := at
		for i := 0; i < len(f.trial) && f.shape.attempts() > 1; i++ {
			through = f.timeline(f.trial[i]).Earliest(through, length) + f.Hop
		}
		if attempt == 0 || through < best {
			best, f.path, f.trial = through, f.trial, f.path
		}
		if best <= at+units.Duration(len(f.path))*f.Hop {
			return
		}
	}
}

func (f *fabric) timeline(c cable) *resource.Timeline {
	t := f.cables[c]
	if t == nil {
		t = new(resource.Timeline)
		f.cables[c] = t
	}
	return t
}

func (f *fabric) use() Usage {
	u := f.usage
	for _, t := range f.cables {
		u.Busy = max(u.Busy, t.Busy)
	}
	return u
}

func (f *fabric) resetUse() {
	f.usage = Usage{}
	for _, t := range f.cables {
		t.Busy = 0
	}
}
