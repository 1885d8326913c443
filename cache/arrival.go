package cache

import "github.com/twemu/twemu/units"

// A cache passes a line on only once it has arrived there, and to one reader after another.
// A write reaches the copies through a tree: the sockets, the groups of each, and their cores.

// arrival is a recent read of a line by a core, or from it.
type arrival struct {
	line uint64
	// It was asked for at began, and can be passed on from ready.
	began, ready units.Duration
}

// arrivalsPerCore is enough for the lines that many read at once: a flag, and what it announces.
const arrivalsPerCore = 8

func (h *Hierarchy) arrivalAt(core int, line uint64) *arrival {
	return &h.arrivals[core*arrivalsPerCore+int((line^line>>3)%arrivalsPerCore)]
}

// awaitPeer returns how long a request waits at the core that is to supply a line.
func (h *Hierarchy) awaitPeer(peer int, line uint64, at units.Duration) units.Duration {
	a := h.arrivalAt(peer, line)
	if a.line != line || a.ready <= at {
		*a = arrival{line, at, at}
	}
	wait := a.ready - max(at, a.began) // a laggard waits only as long as the peer did
	a.ready += h.design.PerCopy
	return wait
}

// fanOut returns how many invalidations are sent before the last, on the longest way to some holders, which are in order.
func (h *Hierarchy) fanOut(holders []int) (before int) {
	if len(holders) < 2 {
		return 0
	}
	child := 1
	for level := 0; level <= len(h.design.Domains); level++ {
		parent := len(h.arrivals) // more than all cores
		if level < len(h.design.Domains) {
			parent = h.design.Domains[level]
		}
		most, siblings := 0, 0
		for i := 1; i < len(holders); i++ {
			switch core, previous := holders[i]>>h.holderBits, holders[i-1]>>h.holderBits; {
			case core/parent != previous/parent:
				siblings = 0
			case core/child != previous/child:
				siblings++
			}
			most = max(most, siblings)
		}
		before, child = before+most, parent
	}
	return before
}
