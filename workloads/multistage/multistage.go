// Package multistage is the feed-forward network of Ayani and Rajaei: messages
// enter a butterfly of 2x2 switches at random and are discarded at their outputs.
//
// Each port of a switch serves its messages in order of arrival. As in package
// torus a visit is one event, which sends the message on for the time it will leave.
package multistage

import (
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/internal/grid"
	"github.com/twemu/twemu/workloads/internal/tally"
)

// State is a switch. One of the first stage is also the source of its two
// inputs, and one of the last the sink of its two outputs.
type State struct {
	freeAt    [2]sim.Time // by port
	generated int64
	lost      int64
	delivered tally.Sample // times from input to output
	hot       int64        // delivered at the hot spot
}

// Message is a message reaching a switch, or its output.
type Message struct {
	born      sim.Time
	service   float32 // its own part of the service time, the same at every switch
	output    uint16
	delivered bool
}

const hotOutput = 0

// LPs are numbered stage by stage.
type model struct {
	Settings
	rows   int        // switches in a stage
	fixed  []sim.Time // the least service time of each switch
	gap    sim.Time   // mean time between new messages at a switch
	queues bool
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	m := &model{Settings: s, rows: 1 << (s.Stages - 1), gap: sim.Time(1 / (2 * s.Rate)), queues: s.Servers != "unlimited"}
	random := sim.NewStream(0) // links cannot depend on the run's seed
	for range m.rows * s.Stages {
		m.fixed = append(m.fixed, s.Service+random.Delay(s.ServiceSpread))
	}
	return &sim.Model[State, Message]{
		LPs: len(m.fixed), Start: m.start, Handle: m.handle, Results: results,
		Links: m.links, Remedy: "raise workload.service",
		Place: m.place,
	}
}

func (m *model) stage(lp sim.LP) int { return int(lp) >> (m.Stages - 1) }

// place deals out whole rows where it can, so that every processor has a fair
// share of every stage, and the short links of the late stages stay inside one.
func (m *model) place(lp sim.LP, lps, procs int) int {
	return sim.Blocks(sim.LP(int(lp)%m.rows*m.Stages+m.stage(lp)), lps, procs)
}

// next returns the switch behind a port, for any stage but the last. Each stage
// sets one more bit of the row, from the highest down, to that of the output.
func (m *model) next(from sim.LP, port int) sim.LP {
	bit := m.Stages - 2 - m.stage(from)
	return sim.LP(int(from)&^(1<<bit) | port<<bit + m.rows)
}

func (m *model) links(from sim.LP) []sim.Link {
	if m.stage(from) == m.Stages-1 {
		return nil
	}
	return grid.Links([]sim.LP{m.next(from, 0), m.next(from, 1)}, m.fixed[from])
}

func (m *model) start(c *sim.Context[Message], _ *State) {
	if m.stage(c.Self()) == 0 {
		m.awaitMessage(c)
	}
}

func (m *model) awaitMessage(c *sim.Context[Message]) {
	random := c.Random()
	message := Message{
		born:    c.Now() + random.Delay(m.gap),
		service: float32(random.Delay(m.ServiceRandom)),
		output:  uint16(random.IntN(2 * m.rows)),
	}
	if random.Chance(m.Hotspot) {
		message.output = hotOutput
	}
	c.SendAt(c.Self(), message.born, message)
}

func (m *model) handle(c *sim.Context[Message], node *State, message Message) {
	c.Spend(m.Grain)
	if message.delivered {
		node.delivered.Observe(float64(c.Now() - message.born))
		if message.output == hotOutput {
			node.hot++
		}
		return
	}
	if m.stage(c.Self()) == 0 {
		node.generated++
		m.awaitMessage(c)
	}
	m.forward(c, node, message)
}

func (m *model) forward(c *sim.Context[Message], node *State, message Message) {
	to := c.Self()
	stagesLeft := m.Stages - 1 - m.stage(to)
	port := int(message.output>>stagesLeft) & 1
	begin := c.Now()
	if m.queues {
		begin = max(begin, node.freeAt[port])
	}
	if begin-c.Now() > m.Backlog {
		node.lost++
		return
	}
	node.freeAt[port] = begin + m.fixed[to] + sim.Time(message.service)
	if message.delivered = stagesLeft == 0; !message.delivered {
		to = m.next(to, port)
	}
	c.SendAt(to, node.freeAt[port], message)
}

func results(nodes []State, end sim.Time) map[string]float64 {
	var all State
	for _, node := range nodes {
		all.generated += node.generated
		all.lost += node.lost
		all.hot += node.hot
		all.delivered.Merge(node.delivered)
	}
	return map[string]float64{
		"generated":          float64(all.generated),
		"delivered":          float64(all.delivered.Count),
		"lost":               float64(all.lost),
		"throughput":         tally.Ratio(all.delivered.Count, end),
		"hotspot_throughput": tally.Ratio(all.hot, end),
		"delay":              all.delivered.Mean(),
	}
}
