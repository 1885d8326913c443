package platform

// TreeFanOut is the number of children in trees of processors. Sending takes a
// fraction of a latency, so several children are served while one is reached.
const TreeFanOut = 4

// Tree joins the processors of each node under the first of them, and then those leaders under processor 0.
type Tree struct {
	// Parent is -1 for the root. Children are the furthest first, since they take longer to reach.
	Parent   []int
	Children [][]int

	nodes   []int // by processor
	leaders []int
	// halves is the roots of the two halves of each node's tree, or its leader alone where the top has more or fewer branches.
	halves []int
}

// newTree is given the node of each processor.
func newTree(nodes []int) *Tree {
	t := &Tree{Parent: make([]int, len(nodes)), Children: make([][]int, len(nodes)), nodes: nodes}
	members := map[int][]int{}
	for id, node := range nodes {
		if members[node] = append(members[node], id); len(members[node]) == 1 {
			t.leaders = append(t.leaders, id)
		}
	}
	t.Parent[0] = -1
	t.join(t.leaders)
	for _, leader := range t.leaders {
		t.joinNeighbours(members[nodes[leader]])
	}
	return t
}

func (t *Tree) join(procs []int) {
	for i := 1; i < len(procs); i++ {
		parent := procs[(i-1)/TreeFanOut]
		t.Parent[procs[i]], t.Children[parent] = parent, append(t.Children[parent], procs[i])
	}
}

// joinNeighbours gives each subtree a run of consecutive processors, so that few of its messages leave a group or a socket.
func (t *Tree) joinNeighbours(procs []int) {
	stride := 1
	for stride*TreeFanOut < len(procs) {
		stride *= TreeFanOut
	}
	if t.halves = append(t.halves, procs[0]); stride > 1 && len(procs) <= 2*stride {
		t.halves = append(t.halves, procs[stride])
	}
	for ; stride > 0; stride /= TreeFanOut {
		for i := (len(procs) - 1) / stride * stride; i > 0; i -= stride {
			if span := stride * TreeFanOut; i%span != 0 {
				parent := procs[i/span*span]
				t.Parent[procs[i]], t.Children[parent] = parent, append(t.Children[parent], procs[i])
			}
		}
	}
}

// Tree returns that of the machine. Unless it packs messages, it takes no notice of nodes.
func (m *Machine) Tree() *Tree {
	if m.tree == nil {
		nodes, cores := make([]int, len(m.Procs)), 1
		if m.packs {
			cores = max(m.Procs[0].meter.CoresPerNode, 1)
		}
		for id := range nodes {
			nodes[id] = id / cores
		}
		m.tree = newTree(nodes)
	}
	return m.tree
}
