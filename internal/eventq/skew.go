package eventq

import "github.com/twemu/twemu/internal/event"

// skew is Sleator and Tarjan's top-down skew heap.
type skew[B any] struct{ tree[B] }

func (s *skew[B]) Min() *Event[B]   { return s.nodes[s.root].event }
func (s *skew[B]) Pop()             { s.Remove(s.Min()) }
func (s *skew[B]) Push(e *Event[B]) { s.meld(s.root, s.newNode(e), none, left) }

func (s *skew[B]) Remove(e *Event[B]) {
	n := &s.nodes[e.slot]
	s.meld(n.child[left], n.child[right], n.parent, s.side(e.slot))
	s.freeNode(e.slot)
}

// meld merges the right paths of a and b, swapping children on the way, and
// hangs the result on one side of parent.
func (s *skew[B]) meld(a, b, parent nodeID, side int) {
	for a != none && b != none {
		swap := s.nodes[b].before(s.nodes[a].entry)
		if swap {
			a, b = b, a
		}
		s.visit(a, swap)
		s.link(parent, side, a)
		n := &s.nodes[a]
		parent, side = a, left
		a, n.child[right] = n.child[right], n.child[left]
	}
	s.link(parent, side, max(a, b))
}

func (s *skew[B]) Find(key *event.Key, _ event.LP) *Event[B] { return s.findBelow(s.root, key) }

// findBelow searches all nodes that are no later than key.
func (s *skew[B]) findBelow(n nodeID, key *event.Key) *Event[B] {
	for ; n != none && s.nodes[n].time <= key.Time; n = s.nodes[n].child[left] {
		if s.visit(n, true); s.nodes[n].event.Key == *key {
			return s.nodes[n].event
		}
		if e := s.findBelow(s.nodes[n].child[right], key); e != nil {
			return e
		}
	}
	return nil
}
