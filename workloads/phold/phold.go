// Package phold is Fujimoto's PHOLD benchmark: a fixed population of events,
// each of which, when handled, sends one more to some LP a random time later.
package phold

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// End is the default end of a run.
const End sim.Time = 250

// Settings describe a PHOLD model.
type Settings struct {
	LPs               int        `key:"lps" min:"1" max:"16777216" doc:"logical processes"`
	Population        int        `key:"population" min:"0" max:"50000000" doc:"events in all, dealt round the LPs"`
	Topology          string     `key:"topology" enum:"uniform,full,ring,hypercube,torus" doc:"where an event may go: any LP, any other, or a neighbour"`
	Remote            float64    `key:"remote" max:"1" doc:"chance that an event uses the topology; otherwise it stays"`
	Lookahead         sim.Time   `key:"lookahead" doc:"the fixed part of every delay"`
	Mean              sim.Time   `key:"mean" doc:"mean of the exponential part of every delay"`
	Grain             []sim.Work `key:"grain" doc:"work per event; with a list, events are split evenly into classes"`
	GrainDistribution string     `key:"grain_distribution" enum:"fixed,exponential" doc:"whether grain is each event's work or its mean"`
	State             sim.Bytes  `key:"state" max:"1GiB" doc:"further state per LP, of which an event changes one word"`
}

// Defaults returns the settings that apply where none is given.
func Defaults() Settings {
	return Settings{LPs: 256, Population: 1024, Topology: "uniform", Remote: 1, Mean: 1, Grain: []sim.Work{{}}, GrainDistribution: "fixed"}
}

const mostClasses = 256

// Validate reports settings that do not fit together.
func (s *Settings) Validate(fail func(key, problem string)) {
	switch {
	case s.Mean+s.Lookahead == 0:
		fail("mean", "with mean and lookahead both 0, simulated time never advances; make one of them positive")
	case s.Topology == "hypercube" && s.LPs&(s.LPs-1) != 0:
		fail("lps", fmt.Sprintf("a hypercube cannot have %d LPs; use a power of two", s.LPs))
	case s.Topology == "full" && s.LPs == 1:
		fail("lps", "topology full sends to another LP, and there is none; use 2 or more LPs, or topology uniform")
	case len(s.Grain) == 0 || len(s.Grain) > mostClasses:
		fail("grain", fmt.Sprintf("give between 1 and %d classes, such as 30us or [10us, 90us]", mostClasses))
	}
}

// State is empty: a PHOLD LP is its random stream and, if asked for, a table.
type State struct{}

// Job is an event. It keeps its class of grain for ever.
type Job struct{ class uint8 }

type model struct {
	Settings
	neighbours [][]sim.LP // nil if any LP may be chosen
	uniform    bool       // itself too
	busy       bool       // events have grain or state
}

// New builds the model.
func New(s Settings) *sim.Model[State, Job] {
	m := &model{Settings: s, neighbours: neighbours(s.Topology, s.LPs)}
	m.uniform = m.neighbours == nil && s.Topology != "full"
	m.busy = s.State > 0 || len(s.Grain) > 1 || s.Grain[0] != sim.Work{}
	built := &sim.Model[State, Job]{
		LPs: s.LPs, Start: m.start, Handle: m.handler(),
		TableWords: int(s.State+7) / 8,
		Lookahead:  s.Lookahead, Remedy: "raise workload.lookahead",
		Class: func(j Job) int { return int(j.class) },
		Grain: func(class int) sim.Work { return s.Grain[class] },
	}
	if m.neighbours != nil || s.Remote == 0 {
		built.Links = m.links
	}
	return built
}

func (m *model) links(from sim.LP) (links []sim.Link) {
	if m.Remote == 0 {
		return nil
	}
	for _, to := range m.neighbours[from] {
		links = append(links, sim.Link{To: to, Lookahead: m.Lookahead})
	}
	return links
}

func (m *model) start(c *sim.Context[Job], _ *State) {
	for n := int(c.Self()); n < m.Population; n += m.LPs {
		c.Send(c.Self(), m.Lookahead+c.Random().Delay(m.Mean), Job{uint8(n % len(m.Grain))})
	}
}

// handler returns a closure, since a method's value would cost each event one more call.
//
//go:noinline
func (m *model) handler() func(*sim.Context[Job], *State, Job) {
	return func(c *sim.Context[Job], _ *State, job Job) {
		random := c.Random()
		delay := m.Lookahead + random.Delay(m.Mean)
		// Both outcomes are computed, so that the coin toss needs no branch.
		var elsewhere sim.LP
		if m.uniform {
			elsewhere = sim.LP(random.IntN(m.LPs))
		} else {
			elsewhere = m.chooseOther(c.Self(), random)
		}
		to := c.Self()
		if random.Chance(m.Remote) {
			to = elsewhere
		}
		c.Send(to, delay, job)
		if m.busy {
			m.work(c, job)
		}
	}
}

func (m *model) chooseOther(self sim.LP, random *sim.Stream) sim.LP {
	if m.neighbours != nil {
		near := m.neighbours[self]
		return near[random.IntN(len(near))]
	}
	return (self + 1 + sim.LP(random.IntN(m.LPs-1))) % sim.LP(m.LPs)
}

// work draws from a stream of its own, so that grain and state change what a run
// costs but not which events it has.
func (m *model) work(c *sim.Context[Job], job Job) {
	random, grain := sim.NewStream(uint64(*c.Random())), m.Grain[job.class]
	if m.GrainDistribution == "exponential" {
		scale := random.Exponential(1)
		grain = sim.Work{Time: sim.Duration(float64(grain.Time) * scale), Instructions: int64(float64(grain.Instructions) * scale)}
	}
	c.Spend(grain)
	if table := c.Table(); table.Len() > 0 {
		i := random.IntN(table.Len())
		table.Set(i, table.Get(i)+1)
	}
}
