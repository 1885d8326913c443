package emu

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// agenda is a tournament tree over the times at which processors go on. Unlike a
// heap's, its updates take a fixed path, so the host mispredicts no branches.
// Ties go to the lower processor number.
type agenda struct {
	nodes  []appointment // nodes[1] is the winner; the leaves begin at index leaves
	leaves int
}

type appointment struct {
	at   units.Duration
	proc int
}

func newAgenda(procs int) agenda {
	a := agenda{leaves: 1}
	for a.leaves < procs {
		a.leaves *= 2
	}
	a.nodes = make([]appointment, 2*a.leaves)
	for i := range a.nodes {
		a.nodes[i].at = platform.Never
	}
	return a
}

func (a *agenda) set(proc int, at units.Duration) {
	i := a.leaves + proc
	a.nodes[i] = appointment{at, proc}
	for ; i > 1; i /= 2 {
		rival := a.nodes[i^1]
		if rival.at-units.Duration(i&1) < at { // a rival on the left also wins a tie
			at, proc = rival.at, rival.proc
		}
		a.nodes[i/2] = appointment{at, proc}
	}
}

func (a *agenda) first() (proc int, at units.Duration) { return a.nodes[1].proc, a.nodes[1].at }

// second returns the earliest time of any processor but the first.
func (a *agenda) second() units.Duration {
	at := platform.Never
	for i := a.leaves + a.nodes[1].proc; i > 1; i /= 2 {
		at = min(at, a.nodes[i^1].at)
	}
	return at
}
