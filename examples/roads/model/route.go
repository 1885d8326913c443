package model

import (
	"container/heap"

	"github.com/twemu/twemu/sim"
)

// route is a vehicle's next turns. A message cannot hold a slice, so they are
// packed two bits each, the first lowest, with a one above the last.
type route uint64

// mostTurns is what a route holds. After those a driver just heads for the destination.
const mostTurns = 31

// next returns the first turn and the rest, if there is a turn.
func (r route) next() (first direction, rest route, ok bool) {
	return direction(r & 3), r >> 2, r > 1
}

// quickest finds a route by Dijkstra's algorithm. A driver sees only the queues
// at the junction where the route starts. The search may use maps and slices
// freely, since none outlives the event.
func (c city) quickest(from, to sim.LP, queues [directions]sim.Time) route {
	best := map[sim.LP]sim.Time{from: 0}
	open := &frontier{{at: from, route: 1}}
	for {
		p := heap.Pop(open).(path) // the grid is connected, so the search ends before this runs dry
		if p.at == to {
			return p.route
		}
		if p.time > best[p.at] {
			continue
		}
		for d, s := range c[p.at].streets {
			time := p.time + s.time
			if p.at == from {
				time += queues[d]
			}
			if known, seen := best[s.to]; s.exists() && (!seen || time < known) {
				best[s.to] = time
				heap.Push(open, p.then(direction(d), s.to, time))
			}
		}
	}
}

// path is a way from the start of a search to some junction.
type path struct {
	at    sim.LP
	time  sim.Time
	route route
	turns int
}

// then returns p with one more street.
func (p path) then(d direction, at sim.LP, time sim.Time) path {
	if p.turns < mostTurns {
		mark := route(1) << (2 * p.turns)
		p.route = p.route&^mark | route(d)*mark | mark<<2
	}
	return path{at, time, p.route, p.turns + 1}
}

// frontier is a heap with the quickest path first.
type frontier []path

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].time < f[j].time }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(p any)        { *f = append(*f, p.(path)) }

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
