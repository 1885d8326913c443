// Fattree simulates a two-level fat tree whose switches have an unbounded queue at each port.
// Hosts send packets to each other at random. Time is in microseconds.
package main

import (
	"github.com/twemu/twemu"
	"github.com/twemu/twemu/cli"
	"github.com/twemu/twemu/sim"
)

type settings struct {
	Leaves int     `key:"leaves" min:"2" max:"1000" doc:"leaf switches"`
	Rack   int     `key:"rack" min:"1" max:"1000" doc:"hosts at each leaf"`
	Spines int     `key:"spines" min:"1" max:"1000" doc:"spine switches, each joined to every leaf"`
	Load   float64 `key:"load" above:"0" max:"1" doc:"share of the time in which a host sends"`
}

const cable, wire = 0.5, 1.2 // the time along a cable, and that to put a packet on it

// message is a packet, or else an LP's own reminder: to send one, or that a port is free.
type message struct {
	packet   bool
	to, port int
	sent     sim.Time
}

type context = sim.Context[message]

type host struct { // its parameters, which never change
	leaf  sim.LP
	hosts int
	gap   sim.Time
}

type hostState struct {
	received int
	delays   sim.Time
}

func (h host) Start(c *context, _ *hostState) { c.Send(c.Self(), c.Random().Delay(h.gap), message{}) }

func (h host) Handle(c *context, s *hostState, m message) {
	if m.packet {
		s.received++
		s.delays += c.Now() - m.sent
		return
	}
	c.Send(h.leaf, wire+cable, message{packet: true, to: c.Random().IntN(h.hosts), sent: c.Now()})
	c.Send(c.Self(), wire+c.Random().Delay(h.gap), message{})
}

type router struct {
	peers []sim.LP         // by port
	route func(to int) int // the port that leads to a host
}

type routerState struct {
	queues  sim.List[sim.Queue[message]] // by port; the packet at the front is being sent
	longest int
}

func (r router) Start(c *context, s *routerState) {
	for range r.peers {
		s.queues.Append(c, sim.Queue[message]{})
	}
}

func (r router) Handle(c *context, s *routerState, m message) {
	if m.packet {
		m.port = r.route(m.to)
	}
	queue := s.queues.Edit(c, m.port)
	if m.packet {
		queue.Push(c, m)
		s.longest = max(s.longest, queue.Len())
	} else {
		c.Send(r.peers[m.port], cable, queue.Pop(c))
	}
	if queue.Len() == 1 || queue.Len() > 1 && !m.packet { // the next packet begins to leave
		c.Send(c.Self(), wire, message{port: m.port})
	}
}

func build(s settings) *sim.Model[sim.Mixed, message] {
	model := &sim.Model[sim.Mixed, message]{Lookahead: cable, InOrder: true, Payload: func(message) sim.Bytes { return 1500 }}
	hosts, leaves, spines := make([]host, s.Leaves*s.Rack), make([]router, s.Leaves), make([]router, s.Spines)
	hostLPs, leafLPs, spineLPs := sim.AddKind(model, hosts), sim.AddKind(model, leaves), sim.AddKind(model, spines)
	for h := range hosts {
		hosts[h] = host{leafLPs.LP(h / s.Rack), len(hosts), sim.Time(wire/s.Load - wire)}
		leaves[h/s.Rack].peers = append(leaves[h/s.Rack].peers, hostLPs.LP(h))
	}
	for l := range leaves {
		leaves[l].route = func(to int) int {
			if to/s.Rack == l {
				return to % s.Rack
			}
			return s.Rack + to%s.Spines
		}
		for p := range spines {
			leaves[l].peers = append(leaves[l].peers, spineLPs.LP(p))
			spines[p] = router{append(spines[p].peers, leafLPs.LP(l)), func(to int) int { return to / s.Rack }}
		}
	}
	model.Results = func(states []sim.Mixed, _ sim.Time) map[string]float64 {
		var received, delays, longest float64
		for _, h := range hostLPs.States(states) {
			received, delays = received+float64(h.received), delays+float64(h.delays)
		}
		for _, leaf := range leafLPs.States(states) {
			longest = max(longest, float64(leaf.longest))
		}
		return map[string]float64{"received": received, "delay": delays / received, "longest_queue": longest}
	}
	return model
}

func main() {
	cli.Main(twemu.Define("fattree", 500, settings{Leaves: 16, Rack: 16, Spines: 16, Load: 0.7}, build))
}
