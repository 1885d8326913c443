package platform

import (
	"math/bits"
	"slices"

	"github.com/twemu/twemu/units"
)

// networkReduction sends parts up a tree, and the result down again. On a machine that packs
// messages, the tree ends at one or two processors of each node, which go on by recursive doubling: in
// each step two exchange what they have. That takes half the latencies of going up and down.
type networkReduction[T any] struct {
	combine  func(a, b T) T
	up, down Mail[T]
	across   Mail[step[T]]
	places   []reductionPlace[T]
	peers    []int // those that double, whose number is a power of two
}

type step[T any] struct {
	number int
	value  T
}

type reductionPlace[T any] struct {
	parent   int // or -1
	children []int
	peer     int       // its index among the peers, if it has no parent
	early    []step[T] // from peers that are ahead
}

func newNetworkReduction[T any](m *Machine, size units.Bytes, combine func(a, b T) T) *networkReduction[T] {
	const header = 8
	r := &networkReduction[T]{
		combine: combine, up: NewMail(m, Fixed[T](header+size)), down: NewMail(m, Fixed[T](header+size)), across: NewMail(m, Fixed[step[T]](header+size)),
		places: make([]reductionPlace[T], len(m.Procs)),
	}
	if m.calls.Singly {
		r.up.network.inLibrary, r.down.network.inLibrary, r.across.network.inLibrary = true, true, true
	}
	tree := m.Tree()
	parents, doubling := slices.Clone(tree.Parent), tree.halves
	switch {
	case !m.packs:
		doubling = doubling[:1]
	case len(tree.leaders) == 1: // there is nothing to go between
		doubling = make([]int, len(m.Procs))
		for id := range doubling {
			doubling[id] = id
		}
	}
	r.peers = doubling[:1<<(bits.Len(uint(len(doubling)))-1)]
	for i, id := range doubling {
		if parents[id], r.places[id].peer = -1, i; i >= len(r.peers) {
			parents[id] = r.peers[i-len(r.peers)]
		}
	}
	for id, parent := range parents {
		if r.places[id].parent = parent; parent >= 0 {
			r.places[parent].children = append(r.places[parent].children, id)
		}
	}
	for id := 0; m.packs && id < len(parents); id++ {
		slices.Reverse(r.places[id].children) // the furthest first
	}
	return r
}

func (r *networkReduction[T]) Combine(p *Proc, value T) T {
	p.Do(OpBarrier)
	place := &r.places[p.ID]
	for missing := len(place.children); missing > 0; {
		for _, part := range AwaitMail(p, r.up, "the processors below it to reach a barrier") {
			value = r.combine(value, part)
			p.Do(OpReduce)
			missing--
		}
	}
	if place.parent >= 0 {
		r.up.Send(p, place.parent, value)
		value = AwaitMail(p, r.down, "the others to reach a barrier")[0]
	}
	for n := 0; place.parent < 0 && 1<<n < len(r.peers); n++ {
		r.across.Send(p, r.peers[place.peer^1<<n], step[T]{n, value})
		value = r.combine(value, r.await(p, place, n))
		p.Do(OpReduce)
	}
	for _, child := range place.children {
		r.down.Send(p, child, value)
	}
	return value
}

// await takes the oldest value of a step. Each step has one sender, whose order the mail keeps.
func (r *networkReduction[T]) await(p *Proc, place *reductionPlace[T], number int) T {
	for {
		for i := range place.early {
			if value := place.early[i].value; place.early[i].number == number {
				place.early = slices.Delete(place.early, i, i+1)
				return value
			}
		}
		place.early = append(place.early, AwaitMail(p, r.across, "its peer to reach a barrier")...)
	}
}
