package eventq

import "github.com/twemu/twemu/internal/engine/event"

// splay is Sleator and Tarjan's bottom-up splay tree.
type splay struct {
	tree
	least nodeID // none while it is not known
	// onInsert says that taking the least event does not splay, as in ROSS.
	onInsert bool
}

func (s *splay) Push(e *Header) {
	n := s.newNode(e)
	parent, side := none, left
	for at := s.root; at != none; at = s.nodes[at].child[side] {
		parent, side = at, right
		if s.nodes[n].before(s.nodes[at].entry) {
			side = left
		}
		s.visit(at, side == left)
	}
	s.link(parent, side, n)
	if parent == s.least && side == left {
		s.least = n
	}
	s.splay(n)
}

func (s *splay) Min() *Header {
	if s.least == none && s.root != none {
		s.least = s.splayLeftmost(s.root)
	}
	return s.nodes[s.least].event
}

func (s *splay) Pop() { s.Remove(s.Min()) }

// unlinkLeast leaves the next one known. The least has no left child, and is not a right one.
func (s *splay) unlinkLeast() {
	parent, higher := s.nodes[s.least].parent, s.nodes[s.least].child[right]
	s.freeNode(s.least)
	s.link(parent, left, higher)
	for s.least = parent; higher != none; higher = s.nodes[higher].child[left] {
		s.least = higher
		s.visit(higher, s.nodes[higher].child[left] != none)
	}
}

func (s *splay) Remove(e *Header) {
	n := e.slot
	if s.onInsert && n == s.least {
		s.unlinkLeast()
		return
	}
	s.splay(n)
	lower, higher := s.nodes[n].child[left], s.nodes[n].child[right]
	if n == s.least {
		s.least = none
	}
	s.freeNode(n)
	if higher == none {
		s.link(none, left, lower)
		return
	}
	s.link(none, left, higher)
	if lower != none {
		s.link(s.splayLeftmost(higher), left, lower)
	}
}

func (s *splay) splayLeftmost(n nodeID) nodeID {
	for s.nodes[n].child[left] != none {
		n = s.nodes[n].child[left]
		s.visit(n, true)
	}
	s.splay(n)
	return n
}

// splay rotates n to the root, which roughly halves the depth of its path.
func (s *splay) splay(n nodeID) {
	for n != s.root {
		switch parent := s.nodes[n].parent; {
		case parent == s.root:
		case s.side(n) == s.side(parent):
			s.rotate(parent)
		default:
			s.rotate(n)
		}
		s.rotate(n)
	}
}

// rotate moves n above its parent.
func (s *splay) rotate(n nodeID) {
	parent, side := s.nodes[n].parent, s.side(n)
	s.visit(parent, side == left)
	s.link(s.nodes[parent].parent, s.side(parent), n)
	s.link(parent, side, s.nodes[n].child[1-side])
	s.link(n, 1-side, parent)
}

func (s *splay) Find(key *event.Key, _ event.LP) *Header {
	at := s.root
	for at != none && s.nodes[at].event.Key != *key {
		side := right
		if key.Before(&s.nodes[at].event.Key) {
			side = left
		}
		s.visit(at, side == left)
		at = s.nodes[at].child[side]
	}
	return s.nodes[at].event
}
