package eventq

import "github.com/twemu/twemu/internal/platform"

// tree is the binary tree under the skew heap and the splay tree. Its nodes live
// in an array, which keeps their links out of the events of other queues.
type tree struct {
	p      *platform.Proc
	nodes  []node // nodes[none] is scratch, so that linking to it needs no test
	root   nodeID
	unused nodeID // chained through parent
	length int
}

type nodeID = int32

const (
	none        nodeID = 0
	left, right        = 0, 1
)

type node struct {
	entry
	parent nodeID
	child  [2]nodeID
}

func newTree(p *platform.Proc) tree { return tree{p: p, nodes: make([]node, 1)} }

func (t *tree) Len() int { return t.length }

func (t *tree) newNode(e *Header) nodeID {
	t.p.Do(platform.OpEnqueue)
	n := t.unused
	if n == none {
		n = nodeID(len(t.nodes))
		t.nodes = append(t.nodes, node{})
	} else {
		t.unused = t.nodes[n].parent
	}
	t.nodes[n], e.slot = node{entry: entry{e.Key.Time, e}}, n
	t.length++
	return n
}

func (t *tree) freeNode(n nodeID) {
	t.p.Do(platform.OpDequeue)
	t.nodes[n].parent, t.unused = t.unused, n
	t.length--
}

// link makes n a child of parent, or the root if there is no parent.
func (t *tree) link(parent nodeID, side int, n nodeID) {
	t.nodes[parent].child[side], t.nodes[n].parent = n, parent
	if parent == none {
		t.root = n
	}
}

// side returns which child of its parent n is.
func (t *tree) side(n nodeID) int {
	if t.nodes[t.nodes[n].parent].child[right] == n {
		return right
	}
	return left
}

// visit charges a step to n, as if the node were part of its event.
func (t *tree) visit(n nodeID, wentLeft bool) {
	if t.p.Emulated() {
		t.p.Do(platform.OpTreeStep)
		t.p.Branch(platform.SiteTreeSide, wentLeft)
		t.p.VisitNode(t.nodes[n].event.Addr, keySize)
	}
}
