package graphfile

import (
	"slices"
	"sort"

	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/sim"
)

// Counts has room for a count of each type of event. It comes in three sizes,
// since Time Warp pays for every byte of a state.
type Counts interface {
	[2]int64 | [16]int64 | [mostTypes]int64
}

// State is what an LP has counted.
type State[C Counts] struct {
	events   C
	ended    int64
	lifetime sim.Time // summed over those ended
}

// Token is an event. It carries its own random stream, so an event that is
// executed again sends the same messages again, as lazy cancellation needs.
type Token struct {
	random sim.Stream
	born   sim.Time // when the first event that it descends from happened
	stage  int32
	source int32 // the source that it must renew, or noSource
}

const noSource = -1

// mostClasses bounds the classes of event that a scheduler must keep apart.
const mostClasses = 256

// Model returns the graph as a model. C must have room for its Types.
func Model[C Counts](g *Graph, s eventwork.Settings) *sim.Model[State[C], Token] {
	m := &sim.Model[State[C], Token]{
		LPs: g.lps, TableWords: s.TableWords(), Start: func(c *sim.Context[Token], _ *State[C]) { g.start(c) },
		Handle: func(c *sim.Context[Token], state *State[C], t Token) {
			state.events[g.stages[t.stage].eventType]++
			if !g.handle(c, t, s.Grain) {
				state.ended++
				state.lifetime += c.Now() - t.born
			}
		},
		Remedy: "give the delays of the graph's arcs a larger min", Place: g.place,
		Results: func(states []State[C], _ sim.Time) map[string]float64 { return results(g, states) },
		Class:   func(t Token) int { return int(t.stage) % mostClasses },
	}
	if slices.ContainsFunc(g.nodes, func(n *node) bool { return n.state != nil }) {
		m.TableWordsOf = func(lp sim.LP) int {
			own := s
			if n, _ := g.member(lp); n.state != nil {
				own.State = *n.state
			}
			return own.TableWords()
		}
	}
	if slices.ContainsFunc(g.nodes, func(n *node) bool { return n.payload > 0 }) {
		m.Payload = func(t Token) sim.Bytes { return g.stages[t.stage].node.payload }
	}
	if m.Links, m.Lookahead = g.connections(); len(g.stages) <= mostClasses {
		m.Grain = func(class int) sim.Work {
			if work := g.stages[class].work; work != nil {
				return work.mean()
			}
			return s.Grain
		}
	}
	return m
}

func (g *Graph) start(c *sim.Context[Token]) {
	n, _ := g.member(c.Self())
	for _, source := range n.sources {
		for range g.sources[source].count {
			g.emit(c, c.Random(), source, &g.sources[source].at)
		}
	}
}

// emit schedules an event of a source.
func (g *Graph) emit(c *sim.Context[Token], random *sim.Stream, source int32, delay *distribution) {
	after := sim.Time(delay.draw(random))
	t := Token{random.Split(), c.Now() + after, g.sources[source].stage, source}
	if g.sources[source].every == nil {
		t.source = noSource
	}
	c.Send(c.Self(), after, t)
}

// handle reports whether the event went on along any arc.
func (g *Graph) handle(c *sim.Context[Token], t Token, work sim.Work) (sent bool) {
	s := &g.stages[t.stage]
	// Work has a stream of its own, so that it changes what a run costs but not which events it has.
	if random := t.random.Split(); s.work != nil {
		work = s.work.draw(&random)
	}
	eventwork.Apply(c, work)
	if t.source != noSource {
		g.emit(c, &t.random, t.source, g.sources[t.source].every)
	}
	member := int(c.Self() - s.node.first)
	if last := len(s.choices) - 1; last >= 0 {
		x := t.random.Uniform(0, s.choices[last].upTo)
		sent = s.choices[sort.Search(last, func(i int) bool { return x < s.choices[i].upTo })].take(c, &t, member)
	}
	for i := range s.always {
		sent = s.always[i].take(c, &t, member) || sent
	}
	return sent
}

func (s *step) take(c *sim.Context[Token], t *Token, member int) (sent bool) {
	degree, copies := s.topology.degree(member), s.copies
	if copies == everyNeighbour {
		copies = degree
	}
	for k := range copies {
		if s.copies != everyNeighbour {
			k = t.random.IntN(degree)
		}
		delay := sim.Time(s.delay.draw(&t.random))
		c.Send(s.target(member, k), delay, Token{t.random.Split(), t.born, s.next, noSource})
	}
	return copies > 0
}

// mostReportedNodes bounds the nodes that each get a result.
const mostReportedNodes = 256

func results[C Counts](g *Graph, states []State[C]) map[string]float64 {
	figures, byType := map[string]float64{}, make([]int64, g.Types())
	var ended int64
	var lifetime sim.Time
	for _, n := range g.nodes {
		var events int64
		for member := range n.count {
			state := &states[int(n.first)+member]
			for eventType := range byType {
				byType[eventType] += state.events[eventType]
				events += state.events[eventType]
			}
			ended, lifetime = ended+state.ended, lifetime+state.lifetime
		}
		if len(g.nodes) <= mostReportedNodes {
			figures["events_at_"+fold(n.name)] = float64(events)
		}
	}
	for eventType, name := range g.types {
		figures["events_of_"+fold(name)] = float64(byType[eventType])
	}
	figures["ended"], figures["mean_lifetime"] = float64(ended), float64(lifetime)/float64(max(ended, 1))
	return figures
}
