// Package logic simulates array multipliers gate by gate, glitches included. Each
// has a driver that applies random operands on every clock, and a checker that
// samples the product. Each gate is an LP, and time is in gate delays.
package logic

import "github.com/twemu/twemu/sim"

// End is the default end time.
const End = 1400

// Settings describe the circuit.
type Settings struct {
	Bits   int     `key:"bits" min:"1" max:"32" doc:"bits of each operand"`
	Copies int     `key:"copies" min:"1" max:"1000" doc:"independent multipliers"`
	Clock  float64 `key:"clock" above:"0" max:"1000" doc:"clock period as a share of the longest path; below 1, products may be wrong"`
}

// Defaults returns one multiplier, clocked so that it always settles.
func Defaults() Settings { return Settings{Bits: 14, Copies: 1, Clock: 1} }

// State is a gate, a driver or a checker.
type State struct {
	pins, output              uint64
	evaluating                bool
	_                         [7]byte
	switches, products, wrong int64
}

// Message is a new level on a pin, or a step of the simulation.
type Message struct {
	value     uint64 // the level, or the right product
	kind, pin uint32
}

const (
	change = iota
	evaluate
	clock
	sample
)

// Levels change at whole times, and are read half a unit later. So a gate sees all
// simultaneous changes, in whatever order they came, and drives its output once.
const settle = 0.5

type circuit struct {
	netlist
	bits   int
	period sim.Time
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	k := &circuit{bits: s.Bits}
	for range s.Copies {
		k.multiplier(s.Bits)
	}
	longest := k.netlist[len(k.netlist)-1].settled
	k.period = sim.Time(int64(s.Clock*float64(longest)) + 1)
	return &sim.Model[State, Message]{LPs: len(k.netlist), Start: k.start, Handle: k.handle, Links: k.links, Results: results}
}

func (k *circuit) links(from sim.LP) (links []sim.Link) {
	g := &k.netlist[from]
	for _, w := range g.fanout {
		links = append(links, sim.Link{To: w.to, Lookahead: delays[g.kind] - settle})
	}
	if g.kind == driver {
		links = append(links, sim.Link{To: g.checker, Lookahead: k.period})
	}
	return links
}

func (k *circuit) start(c *sim.Context[Message], _ *State) {
	if k.netlist[c.Self()].kind == driver {
		c.Send(c.Self(), settle, Message{kind: clock})
	}
}

func (k *circuit) handle(c *sim.Context[Message], me *State, m Message) {
	switch g := &k.netlist[c.Self()]; m.kind {
	case change:
		me.pins = me.pins&^(1<<m.pin) | m.value<<m.pin
		if g.kind != checker && !me.evaluating {
			me.evaluating = true
			c.Send(c.Self(), settle, Message{kind: evaluate})
		}
	case evaluate:
		me.evaluating = false
		g.drive(c, me, g.function(me.pins))
	case clock:
		a, b := c.Random().Uint64()>>(64-k.bits), c.Random().Uint64()>>(64-k.bits)
		g.drive(c, me, a|b<<k.bits)
		c.Send(g.checker, k.period, Message{kind: sample, value: a * b})
		c.Send(c.Self(), k.period, Message{kind: clock})
	case sample:
		me.products++
		if me.pins != m.value {
			me.wrong++
		}
	}
}

// drive sets a gate's output, and tells the pins whose level that changes.
func (g *gate) drive(c *sim.Context[Message], me *State, output uint64) {
	changed := me.output ^ output
	if changed == 0 {
		return
	}
	me.output = output
	me.switches++
	for _, w := range g.fanout {
		if changed>>w.bit&1 != 0 {
			c.Send(w.to, delays[g.kind]-settle, Message{kind: change, pin: uint32(w.pin), value: output >> w.bit & 1})
		}
	}
}

func results(gates []State, _ sim.Time) map[string]float64 {
	var switches, products, wrong int64
	for _, g := range gates {
		switches, products, wrong = switches+g.switches, products+g.products, wrong+g.wrong
	}
	return map[string]float64{"switches": float64(switches), "products": float64(products), "wrong_products": float64(wrong)}
}
