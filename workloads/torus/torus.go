// Package torus is the closed queueing network of Ayani and Rajaei: a fixed
// population of jobs, each served in turn at a node and passed to a random neighbour.
//
// A visit is one event, the arrival. A first-come-first-served node knows then
// when the job will leave, and sends it on at once. The paper does not list its
// events, but this is the structure that fits it: its distance between nodes is the
// service time, and bounds the effect of any event, which a separate departure
// event, acting at once, would break. It also lets a window hold several events.
package torus

import (
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/internal/grid"
	"github.com/twemu/twemu/workloads/internal/tally"
)

// State is a node.
type State struct {
	freeAt  sim.Time // when the last job so far leaves
	service sim.Time // promised so far, also that which lies ahead
	// visits are those that ended by an arrival here, so that none lies past the end.
	visits tally.Sample
}

// Message is a job arriving at a node.
type Message struct {
	since sim.Time // its arrival at the node before
}

// server is what never changes about a node.
type server struct {
	fixed, random sim.Time // the least service time, and the mean of the rest
}

type model struct {
	Settings
	near    [][grid.Directions]sim.LP
	servers []server
	queues  bool
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	m := &model{Settings: s, near: grid.Torus(s.Size, s.Size), servers: servers(s), queues: s.Servers != "unlimited"}
	return &sim.Model[State, Message]{
		LPs: len(m.near), Start: m.start, Handle: m.handle, Results: m.results,
		Links:  func(from sim.LP) []sim.Link { return grid.Links(m.near[from][:], m.servers[from].fixed) },
		Remedy: "raise workload.service",
		Place:  grid.Tiles(s.Size),
	}
}

// servers draws from a fixed stream, since links cannot depend on the run's seed.
func servers(s Settings) []server {
	all, random := make([]server, s.Size*s.Size), sim.NewStream(0)
	for node := range all {
		all[node] = server{s.Service + random.Delay(s.ServiceSpread), s.ServiceRandom}
	}
	for _, node := range spread(s.Lazy, s.Size) {
		all[node].fixed *= sim.Time(s.Slowdown)
		all[node].random *= sim.Time(s.Slowdown)
	}
	return all
}

// spread picks nodes evenly over the rows, and evenly within each. Turning each
// row by the golden ratio keeps them from lining up in a column.
func spread(count, size int) (nodes []int) {
	const goldenRatio, one = 40503, 1 << 16
	turn := 0
	for row := range size {
		inRow := (row+1)*count/size - row*count/size
		for i := range inRow {
			nodes = append(nodes, row*size+(i*size+turn*size/one)/inRow)
		}
		if inRow > 0 {
			turn = (turn + goldenRatio) % one
		}
	}
	return nodes
}

func (m *model) start(c *sim.Context[Message], node *State) {
	for range m.Population {
		m.serve(c, node)
	}
}

func (m *model) handle(c *sim.Context[Message], node *State, job Message) {
	c.Spend(m.Grain)
	node.visits.Observe(float64(c.Now() - job.since))
	m.serve(c, node)
}

func (m *model) serve(c *sim.Context[Message], node *State) {
	server, begin := m.servers[c.Self()], c.Now()
	service := server.fixed
	if server.random > 0 {
		service += c.Random().Delay(server.random)
	}
	if m.queues {
		begin = max(begin, node.freeAt)
	}
	node.freeAt = begin + service
	node.service += service
	c.SendAt(m.near[c.Self()][c.Random().IntN(grid.Directions)], node.freeAt, Message{since: c.Now()})
}

func (m *model) results(nodes []State, end sim.Time) map[string]float64 {
	var visits tally.Sample
	var busy sim.Time
	for _, node := range nodes {
		visits.Merge(node.visits)
		busy += node.service - max(node.freeAt-end, 0)
	}
	results := map[string]float64{
		"visits":     float64(visits.Count),
		"throughput": tally.Ratio(visits.Count, end),
		"delay":      visits.Mean(),
	}
	if m.queues {
		results["utilisation"] = tally.Ratio(busy, end) / float64(len(nodes))
	}
	return results
}
