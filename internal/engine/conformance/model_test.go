package conformance

import (
	"fmt"
	"math"
	"sync/atomic"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/sim"
)

// shape describes a random model. Its graph has cycles, sources, sinks and idle
// LPs as they fall.
type shape struct {
	LPs          int
	Seed         uint64
	End          sim.Time
	Complete     bool // no links are stated
	Ties         bool // all delays are whole numbers
	ZeroLinks    bool // links to higher LPs may have no lookahead
	ZeroCycles   bool // so may any link
	Tiny         bool // some delays are lost in rounding
	Dies         bool // events run out before the end
	OwnStreams   bool // tokens carry their randomness, so they repeat after a rollback
	Timers       bool
	Irrevocable  bool
	Heartbeat    bool // a handler panics on states that never commit
	InOrder      bool
	Priorities   bool
	Payloads     bool
	StopAfter    int  // events of one LP, or zero
	Grows        bool // states have containers, and messages bytes
	Kinds        bool // the later LPs have a larger type of state
	UnevenTables bool
	TableWords   int
	Grain        sim.Duration
}

func drawShape(t *rapid.T, conservative bool) shape {
	flag := func(name string) bool { return rapid.IntRange(0, 2).Draw(t, name) == 2 }
	s := shape{
		LPs: rapid.IntRange(1, 24).Draw(t, "lps"), Seed: rapid.Uint64().Draw(t, "seed"),
		End:      sim.Time(rapid.SampledFrom([]int{40, 15, 80, 1}).Draw(t, "end")),
		Complete: flag("complete"), Ties: flag("ties"), ZeroLinks: flag("zero links"), ZeroCycles: !conservative && flag("zero cycles"),
		Tiny: flag("tiny"), Dies: flag("dies"), OwnStreams: flag("own streams"),
		Timers: flag("timers"), Irrevocable: flag("irrevocable"), Heartbeat: flag("heartbeat"),
		TableWords: rapid.SampledFrom([]int{0, 5}).Draw(t, "table"),
		Grain:      rapid.SampledFrom([]sim.Duration{0, 40 * sim.Microsecond}).Draw(t, "grain"),
	}
	s.InOrder, s.Priorities, s.Payloads, s.Grows, s.UnevenTables = flag("in order"), flag("priorities"), flag("payloads"), flag("grows"), flag("uneven tables")
	s.Kinds = flag("kinds")
	if s.StopAfter = rapid.SampledFrom([]int{0, 0, 0, 1, 12, 60}).Draw(t, "stop after"); s.Dies {
		s.End = rapid.SampledFrom([]sim.Time{1e12, sim.Forever}).Draw(t, "no end")
	}
	return s
}

type state struct {
	hash   uint64
	last   sim.Time
	beats  int
	events int
	stock  stock
	timer  sim.Timer
}

type kind uint8

const (
	token kind = iota
	source
	alarm
	irrevocable
	tick
	beat
	check
)

type message struct {
	kind    kind
	life    int16 // hops left; it halves when the token splits
	payload uint64
	stream  sim.Stream
	bytes   []byte
	text    string
}

// trial is a random model with what it did to the outside world.
type trial struct {
	shape
	*sim.Model[state, message]
	links       [][]sim.Link
	outputs     uint64 // a hash of all output, in order
	irrevocable atomic.Int64
}

func (s shape) build() *trial {
	m := &trial{shape: s, links: make([][]sim.Link, s.LPs)}
	random := sim.NewStream(s.Seed)
	for from := range s.LPs {
		for range random.IntN(4) {
			to := random.IntN(s.LPs)
			m.links[from] = append(m.links[from], sim.Link{To: sim.LP(to), Lookahead: s.lookahead(&random, from, to)})
		}
	}
	m.links[0] = append(m.links[0], sim.Link{To: sim.LP(s.LPs - 1), Lookahead: 1})
	m.Model = &sim.Model[state, message]{
		LPs: s.LPs, TableWords: s.TableWords, Start: m.start, Handle: m.handle,
		Links: func(from sim.LP) []sim.Link { return m.links[from] },
		Output: func(lp sim.LP, at sim.Time, out message) {
			m.outputs = mix(m.outputs, uint64(lp)+math.Float64bits(float64(at))+out.payload)
		},
		Results: func(states []state, end sim.Time) map[string]float64 {
			var held int
			for _, s := range states {
				for _, q := range s.stock.nested.All() {
					held += q.Len()
				}
			}
			return map[string]float64{"held": float64(held), "end": float64(end)}
		},
		Class: func(in message) int { return int(in.life % 3) },
	}
	if s.Complete {
		m.Links, m.Lookahead = nil, 1
		for _, links := range m.links {
			for _, link := range links {
				m.Lookahead = min(m.Lookahead, link.Lookahead)
			}
		}
	}
	m.Model.InOrder, m.Stoppable = s.InOrder, s.StopAfter > 0
	if s.Priorities {
		m.Priority = func(in message) int { return int(in.life%4) - 1 }
	}
	if s.Payloads {
		m.Payload = func(in message) sim.Bytes { return sim.Bytes(in.life) * 20 }
	}
	if s.UnevenTables {
		m.TableWordsOf = func(lp sim.LP) int { return int(lp) % 3 * 4 }
	}
	if s.Seed%2 == 0 {
		m.Place = sim.RoundRobin
	}
	return m
}

func (s shape) lookahead(random *sim.Stream, from, to int) sim.Time {
	switch {
	case (s.ZeroCycles || s.ZeroLinks && to > from && !s.Complete) && random.Chance(0.5):
		return 0
	case s.Tiny && random.Chance(0.2):
		return 1e-30
	case s.Ties:
		return sim.Time(1 + random.IntN(2))
	}
	return 0.1 * sim.Time(1+random.IntN(12))
}

func mix(a, b uint64) uint64 { return uint64(sim.NewStream(a*31 + b)) }

func (m *trial) delay(random *sim.Stream) sim.Time {
	switch {
	case random.Chance(0.4):
		return 0
	case m.Ties:
		return sim.Time(random.IntN(3))
	}
	return random.Delay(1)
}

func (m *trial) start(c *sim.Context[message], _ *state) {
	random := c.Random()
	if c.Self()%5 == 2 {
		c.Output(message{payload: uint64(c.Self())})
	}
	for range random.IntN(4) {
		c.Send(c.Self(), m.delay(random), message{life: int16(random.IntN(100)), stream: random.Split()})
	}
	if !m.Dies && random.Chance(0.3) {
		c.Send(c.Self(), 1, message{kind: source, stream: random.Split()})
	}
	if m.Heartbeat && !m.Dies && c.Self() == 0 {
		c.Send(0, 0, message{kind: tick})
		c.Send(sim.LP(m.shape.LPs-1), 1.5, message{kind: check, payload: 1})
	}
}

func (m *trial) handle(c *sim.Context[message], s *state, in message) {
	if c.Now() < s.last {
		panic(fmt.Sprint("time ran backwards from ", s.last))
	}
	s.hash, s.last = mix(s.hash, in.payload+uint64(in.life)), c.Now()
	if table := c.Table(); table.Len() > 0 {
		i := int(s.hash % uint64(table.Len()))
		table.Set(i, table.Get(i)+s.hash)
		table.Set(0, table.Get(i)+1)
		s.hash += table.Get(1)
	}
	if m.Grows {
		s.hash = s.stock.change(c, s.hash, in)
	}
	if m.StopAfter > 0 {
		// An event beyond the stop may do anything.
		if s.events++; s.events == m.StopAfter && c.Self()%3 != 1 {
			c.Stop()
		} else if s.events > m.StopAfter && c.Self()%3 != 1 {
			panic("the run has stopped")
		}
	}
	c.Spend(sim.Work{Time: m.shape.Grain * sim.Duration(in.life%3)})
	switch in.kind {
	case token:
		m.forward(c, s, in)
	case source:
		c.Send(c.Self(), 0, message{life: 12, stream: in.stream.Split()})
		c.Send(c.Self(), 2, in)
	case irrevocable:
		m.irrevocable.Add(1)
	case tick:
		c.Send(sim.LP(m.shape.LPs-1), 1, message{kind: beat})
		c.Send(0, 1, in)
	case beat:
		s.beats++
	case check:
		if s.beats != int(in.payload) {
			panic("a heartbeat is missing")
		}
		c.Send(c.Self(), 1, message{kind: check, payload: in.payload + 1})
	case alarm:
	}
}

func (m *trial) forward(c *sim.Context[message], s *state, in message) {
	random := &in.stream
	if !m.OwnStreams {
		random, in.payload = c.Random(), s.hash
	}
	if random.Chance(0.1) {
		c.Output(message{payload: s.hash})
	}
	if m.Timers && random.Chance(0.3) {
		if c.Withdraw(&s.timer) {
			s.hash++
		}
		s.timer = c.SetTimer(m.delay(random), message{kind: alarm})
	}
	if m.Irrevocable && random.Chance(0.03) {
		c.SendIrrevocable(c.Self(), m.delay(random), message{kind: irrevocable})
	}
	copies := 1
	if random.Chance(0.05) {
		copies, in.life = 2, in.life/2
	}
	for in.life--; in.life > 0 && copies > 0; copies-- {
		to, delay := c.Self(), m.delay(random)
		if links := m.links[to]; len(links) > 0 && random.Chance(0.8) {
			link := links[random.IntN(len(links))]
			to, delay = link.To, link.Lookahead+delay
		}
		out := in
		if out.stream = random.Split(); m.Grows {
			out.bytes = append(in.bytes[len(in.bytes)/8:], byte(s.hash), byte(copies))
		}
		c.Send(to, delay, out)
	}
}
