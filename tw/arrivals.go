package tw

import (
	"github.com/twemu/twemu/internal/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// arrivals finds the uncommitted events that came from other nodes by their keys.
// It is a linear-probing table, not a Go map, so that its probes can be charged
// and are the same in every run. IDs are hashes already.
type arrivals[S, M any] struct {
	p     *platform.Proc
	slots []arrival[S, M] // a power of two, at most half of them used
	used  int
	addr  platform.Addr
}

type arrival[S, M any] struct {
	id    uint64 // zero if the slot is empty
	event *buffer[S, M]
}

const arrivalSize = 16

func (a *arrivals[S, M]) home(id uint64) int { return a.wrap(int(id >> 1 & (1<<31 - 1))) }
func (a *arrivals[S, M]) wrap(i int) int     { return i & (len(a.slots) - 1) }

func (a *arrivals[S, M]) charge(i int) {
	a.p.Do(platform.OpLookup)
	a.p.Write(a.addr+platform.Addr(i*arrivalSize), arrivalSize)
}

func (a *arrivals[S, M]) add(e *buffer[S, M]) {
	if a.used++; 2*a.used > len(a.slots) {
		old := a.slots
		a.slots = make([]arrival[S, M], max(2*len(old), 64))
		a.addr = a.p.Allocate(units.Bytes(len(a.slots) * arrivalSize))
		for _, x := range old {
			if x.id != 0 {
				a.place(x)
			}
		}
	}
	a.place(arrival[S, M]{e.Key.ID, e})
}

func (a *arrivals[S, M]) place(x arrival[S, M]) {
	i := a.home(x.id)
	for ; a.slots[i].id != 0; i = a.wrap(i + 1) {
		a.p.Do(platform.OpLookup)
	}
	a.charge(i)
	a.slots[i] = x
}

// remove takes out the event with the given key. Mail keeps its order, so it is there.
func (a *arrivals[S, M]) remove(key *event.Key) *buffer[S, M] {
	hole := a.home(key.ID)
	for ; a.slots[hole].id != key.ID || a.slots[hole].event.Key.Time != key.Time; hole = a.wrap(hole + 1) {
		if a.p.Do(platform.OpLookup); a.slots[hole].id == 0 {
			panic("an anti-message has no twin")
		}
	}
	a.charge(hole)
	found := a.slots[hole].event
	for i := a.wrap(hole + 1); a.slots[i].id != 0; i = a.wrap(i + 1) {
		// An entry moves back into the hole unless that would put it before its home.
		if a.wrap(i-a.home(a.slots[i].id)) >= a.wrap(i-hole) {
			a.slots[hole], hole = a.slots[i], i
		}
	}
	a.slots[hole] = arrival[S, M]{}
	a.used--
	return found
}
