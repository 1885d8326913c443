package emu

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// readyQueue is a tournament tree over the times at which processors go on. Unlike a
// heap's, its updates take a fixed path, so the host mispredicts no branches.
// Ties go to the lower processor number.
type readyQueue struct {
	nodes  []resumption // nodes[1] is the winner; the leaves begin at index leaves
	leaves int
}

type resumption struct {
	at   units.Duration
	proc int
}

func newReadyQueue(procs int) readyQueue {
	a := readyQueue{leaves: 1}
	for a.leaves < procs {
		a.leaves *= 2
	}
	a.nodes = make([]resumption, 2*a.leaves)
	for i := range a.nodes {
		a.nodes[i].at = platform.Never
	}
	return a
}

func (a *readyQueue) set(proc int, at units.Duration) {
	i := a.leaves + proc
	a.nodes[i] = resumption{at, proc}
	for ; i > 1; i /= 2 {
		rival := a.nodes[i^1]
		if rival.at-units.Duration(i&1) < at { // a rival on the left also wins a tie
			at, proc = rival.at, rival.proc
		}
		a.nodes[i/2] = resumption{at, proc}
	}
}

func (a *readyQueue) first() (proc int, at units.Duration) { return a.nodes[1].proc, a.nodes[1].at }

// second returns the earliest time of any processor but the first.
func (a *readyQueue) second() units.Duration {
	at := platform.Never
	for i := a.leaves + a.nodes[1].proc; i > 1; i /= 2 {
		at = min(at, a.nodes[i^1].at)
	}
	return at
}
