package eventq

import "github.com/twemu/twemu/internal/engine/event"

// skew is Sleator and Tarjan's top-down skew heap.
type skew struct{ tree }

func (s *skew) Min() *Header   { return s.nodes[s.root].event }
func (s *skew) Pop()           { s.Remove(s.Min()) }
func (s *skew) Push(e *Header) { s.meld(s.root, s.newNode(e), none, left) }

func (s *skew) Remove(e *Header) {
	n := &s.nodes[e.slot]
	s.meld(n.child[left], n.child[right], n.parent, s.side(e.slot))
	s.freeNode(e.slot)
}

// meld merges the right paths of a and b, swapping children on the way, and
// hangs the result on one side of parent.
func (s *skew) meld(a, b, parent nodeID, side int) {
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

func (s *skew) Find(key *event.Key, _ event.LP) *Header { return s.findBelow(s.root, key) }

// findBelow searches all nodes that are no later than key.
func (s *skew) findBelow(n nodeID, key *event.Key) *Header {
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
