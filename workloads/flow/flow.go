// Package flow is the model of the factorial study by Ferscha, Johnson and Turner:
// tokens of two types circle a torus, west to east and south to north. A token
// that a node receives makes an internal event, which sends it to the next node.
package flow

import (
	"math"

	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/internal/grid"
	"github.com/twemu/twemu/workloads/internal/tally"
)

// State is what a node has counted.
type State struct {
	hops int64
	laps [2]tally.Sample // by direction
}

// Message is a token, in twelve bytes. What it does next depends on nothing but
// itself, so an event that is executed again sends the same message again, as
// lazy cancellation needs.
type Message struct {
	// lap is the time since the token crossed the torus's edge; negative if it never has.
	lap       float32
	stream    counter
	direction uint8 // grid.East or grid.North
	internal  bool
}

// counter is a random stream in 48 bits: each value seeds the draws of one event.
type counter [3]uint16

func newCounter(n uint64) counter { return counter{uint16(n), uint16(n >> 16), uint16(n >> 32)} }

func (c *counter) next() sim.Stream {
	n := uint64(c[0]) | uint64(c[1])<<16 | uint64(c[2])<<32
	*c = newCounter(n + 1)
	return sim.NewStream(n)
}

type model struct {
	Settings
	near      [][grid.Directions]sim.LP
	deviation float64
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	m := &model{Settings: s, near: grid.Torus(s.Width, s.Height), deviation: math.Sqrt(s.Variance)}
	return &sim.Model[State, Message]{
		LPs: len(m.near), Start: m.start, Handle: m.handle, Results: results,
		TableWords: int(s.State+7) / 8,
		Links:      m.links, Remedy: "raise workload.lookahead",
		Place: grid.Tiles(s.Width),
	}
}

func (m *model) links(from sim.LP) []sim.Link {
	return grid.Links([]sim.LP{m.near[from][grid.East], m.near[from][grid.North]}, m.Lookahead)
}

func (m *model) start(c *sim.Context[Message], _ *State) {
	for range m.Tokens {
		for _, direction := range [...]uint8{grid.East, grid.North} {
			token := Message{lap: -1, stream: newCounter(c.Random().Uint64()), direction: direction, internal: true}
			c.Send(c.Self(), m.delay(c.Random()), token)
		}
	}
}

func (m *model) handle(c *sim.Context[Message], node *State, token Message) {
	c.Spend(m.Grain)
	to := c.Self()
	if token.internal {
		to = m.near[to][token.direction]
	} else {
		m.receive(c.Self(), node, &token)
	}
	random := token.stream.next()
	delay := m.delay(&random)
	if token.lap >= 0 {
		token.lap += float32(delay)
	}
	token.internal = !token.internal
	c.Send(to, delay, token)
	if table := c.Table(); table.Len() > 0 {
		word := random.IntN(table.Len())
		table.Set(word, table.Get(word)+1)
	}
}

// receive counts a hop, and ends a lap if the hop crossed the edge.
func (m *model) receive(self sim.LP, node *State, token *Message) {
	node.hops++
	if from := m.near[self][token.direction+grid.West]; from < self { // the opposite direction
		return
	}
	if token.lap >= 0 {
		node.laps[token.direction].Observe(float64(token.lap))
	}
	token.lap = 0
}

func (m *model) delay(random *sim.Stream) sim.Time {
	return max(sim.Time(random.Normal(float64(m.Mean), m.deviation)), m.Lookahead)
}

func results(nodes []State, _ sim.Time) map[string]float64 {
	var hops int64
	var east, north tally.Sample
	for _, node := range nodes {
		hops += node.hops
		east.Merge(node.laps[grid.East])
		north.Merge(node.laps[grid.North])
	}
	return map[string]float64{
		"hops":           float64(hops),
		"laps":           float64(east.Count + north.Count),
		"lap_time_east":  east.Mean(),
		"lap_time_north": north.Mean(),
	}
}
