package fattree

import "github.com/twemu/twemu/sim"

// tree lists the edge and aggregation switches pod by pod, and then the core.
type tree struct {
	switches []node
	hosts    int
}

// node is a switch. Its first ports lead to other switches, and the rest to hosts.
type node struct {
	cables []sim.LP
	hosts  []uint16
	routes []uint32 // for each host, a bit for each port on a shortest path to it
}

func newTree(rack int) tree {
	pods, podSize := 2*rack, 2*rack
	t := tree{switches: make([]node, pods*podSize+rack*rack)}
	connect := func(a, b int) {
		t.switches[a].cables = append(t.switches[a].cables, sim.LP(b))
		t.switches[b].cables = append(t.switches[b].cables, sim.LP(a))
	}
	for pod := range pods {
		edge, aggregation, core := pod*podSize, pod*podSize+rack, pods*podSize
		for i := range rack {
			for j := range rack {
				connect(edge+i, aggregation+j)
				connect(aggregation+i, core+i*rack+j)
				t.switches[edge+i].hosts = append(t.switches[edge+i].hosts, uint16(t.hosts))
				t.hosts++
			}
		}
	}
	for i := range t.switches {
		t.switches[i].routes = make([]uint32, t.hosts)
	}
	for i, s := range t.switches {
		if len(s.hosts) > 0 {
			t.routeTo(sim.LP(i))
		}
	}
	return t
}

// routeTo fills in every switch's routes to the hosts of one rack, breadth first.
func (t tree) routeTo(edge sim.LP) {
	rack := &t.switches[edge]
	distance := make([]int, len(t.switches)) // from the hosts; zero until reached
	distance[edge] = 1
	for queue := []sim.LP{edge}; len(queue) > 0; queue = queue[1:] {
		at, closer := queue[0], uint32(0)
		for port, next := range t.switches[at].cables {
			if distance[next] == 0 {
				distance[next] = distance[at] + 1
				queue = append(queue, next)
			} else if distance[next] < distance[at] {
				closer |= 1 << port
			}
		}
		for _, host := range rack.hosts {
			t.switches[at].routes[host] = closer
		}
	}
	for i, host := range rack.hosts {
		rack.routes[host] = 1 << (len(rack.cables) + i)
	}
}
