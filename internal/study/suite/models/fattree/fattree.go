// Package fattree simulates packets in a data centre's network of three tiers.
// Hosts send flows of heavy-tailed length, and acknowledge each packet. Each switch
// is an LP, which also acts for the hosts in its rack. Time is in microseconds.
package fattree

import (
	"math/bits"

	"github.com/twemu/twemu/sim"
)

// End is the default end time.
const End = 90

// Settings describe the network and its traffic.
type Settings struct {
	Rack    int      `key:"rack" min:"1" max:"10" doc:"hosts in a rack; a switch has twice as many ports"`
	Load    float64  `key:"load" min:"0.001" max:"1" doc:"share of the time in which a host sends"`
	Incast  float64  `key:"incast" min:"0" max:"1" doc:"share of the flows that go to the first rack"`
	Buffer  sim.Time `key:"buffer" min:"0" doc:"microseconds of queue at which a port drops packets"`
	Latency sim.Time `key:"latency" min:"0" doc:"microseconds that a cable and a switch add"`
}

// Defaults returns 320 switches of 16 ports, and 1,024 hosts.
func Defaults() Settings { return Settings{Rack: 8, Load: 0.2, Incast: 0.03, Buffer: 20, Latency: 1} }

const mostPorts = 20

// State is a switch.
type State struct {
	ports                         [mostPorts]port
	sent, delivered, acknowledged int64
	roundTrips                    sim.Time
}

// port is a first-in, first-out queue and its counters.
type port struct {
	drained, queued sim.Time // when the queue will be empty; the sum of all waits
	packets, drops  uint32
}

// Message is a packet that reaches a switch, or a host's turn to send.
type Message struct {
	sent               sim.Time
	source, dest, flow uint16
	left, kind         uint8 // left counts the packets that the flow has yet to send
}

const (
	data = iota
	ack
	turn
)

// wireTime is how long a packet takes at 10 Gb/s: 1,500 bytes of data, or 64.
var wireTime = [...]sim.Time{data: 1.2, ack: 0.0512}

type network struct {
	Settings
	tree
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	n := &network{s, newTree(s.Rack)}
	return &sim.Model[State, Message]{LPs: len(n.switches), Start: n.start, Handle: n.handle, Links: n.links, Results: results}
}

func (n *network) links(from sim.LP) (links []sim.Link) {
	for _, to := range n.switches[from].cables {
		links = append(links, sim.Link{To: to, Lookahead: n.Latency + wireTime[ack]})
	}
	return links
}

func (n *network) start(c *sim.Context[Message], _ *State) {
	for _, host := range n.switches[c.Self()].hosts {
		n.nextFlow(c, host, 0)
	}
}

// nextFlow schedules a host's next flow, after a pause in proportion to its length.
func (n *network) nextFlow(c *sim.Context[Message], host uint16, idleIn sim.Time) {
	random := c.Random()
	packets := uint8(min(random.Pareto(1.2, 2), 255))
	dest := random.IntN(n.hosts)
	if random.Chance(n.Incast) {
		dest %= n.Rack
	}
	pause := random.Delay(sim.Time(packets) * wireTime[data] * sim.Time(1/n.Load-1))
	c.Send(c.Self(), idleIn+pause, Message{kind: turn, source: host, dest: uint16(dest), flow: uint16(random.Uint64()), left: packets})
}

func (n *network) handle(c *sim.Context[Message], me *State, m Message) {
	if m.kind == turn {
		if m.left--; m.left > 0 {
			c.Send(c.Self(), wireTime[data], m)
		} else {
			n.nextFlow(c, m.source, wireTime[data])
		}
		m.kind, m.sent = data, c.Now()
		me.sent++
	}
	here := &n.switches[c.Self()]
	out := ecmp(here.routes[m.dest], c.Self(), m)
	p := &me.ports[out]
	wait := max(p.drained-c.Now(), 0)
	if wait > n.Buffer {
		p.drops++
		return
	}
	busy := wait + wireTime[m.kind]
	p.drained = c.Now() + busy
	p.queued += wait
	p.packets++
	switch delay := n.Latency + busy; {
	case out < len(here.cables):
		c.Send(here.cables[out], delay, m)
	case m.kind == data:
		me.delivered++
		m.kind, m.source, m.dest = ack, m.dest, m.source
		c.Send(c.Self(), delay+n.Latency, m)
	default:
		me.acknowledged++
		me.roundTrips += c.Now() + delay - m.sent
	}
}

// ecmp picks one of a set of ports by a hash of the flow, so that its packets keep
// their order. The switch is hashed too, or both tiers would choose alike.
func ecmp(ports uint32, at sim.LP, m Message) int {
	hash := sim.NewStream(uint64(at)<<48 | uint64(m.source)<<32 | uint64(m.dest)<<16 | uint64(m.flow))
	for range hash.IntN(bits.OnesCount32(ports)) {
		ports &= ports - 1
	}
	return bits.TrailingZeros32(ports)
}

func results(switches []State, _ sim.Time) map[string]float64 {
	totals := map[string]float64{}
	for i := range switches {
		s := &switches[i]
		totals["sent"] += float64(s.sent)
		totals["delivered"] += float64(s.delivered)
		totals["acknowledged"] += float64(s.acknowledged)
		totals["round_trip"] += float64(s.roundTrips)
		for _, p := range s.ports {
			totals["hops"] += float64(p.packets)
			totals["dropped"] += float64(p.drops)
			totals["wait"] += float64(p.queued)
		}
	}
	totals["round_trip"] /= max(totals["acknowledged"], 1)
	totals["wait"] /= max(totals["hops"], 1)
	return totals
}
