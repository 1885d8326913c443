// Package model is an SIRS epidemic: people are susceptible, infected, recovered,
// and susceptible again once their immunity wanes. Each person is an LP, and time
// is in days. Most people have a few contacts, but some have hundreds.
package model

import "github.com/twemu/twemu/sim"

// End is the default end time.
const End = 25

// Settings describe the population and the disease.
type Settings struct {
	People       int      `key:"people" min:"2" max:"10000000" doc:"people in the population"`
	Contacts     int      `key:"contacts" min:"2" max:"100" doc:"mean contacts of a person, rounded down to an even number"`
	Seeded       float64  `key:"seeded" min:"0" max:"1" doc:"share of the people who are infected at the start"`
	Transmission float64  `key:"transmission" above:"0" doc:"exposures a day over the closest kind of contact"`
	Latency      sim.Time `key:"latency" min:"0" doc:"days from being infected to being infectious"`
	Infectious   float64  `key:"infectious" above:"0" doc:"mean days of being infectious"`
	Immunity     sim.Time `key:"immunity" above:"0" doc:"mean days of immunity after recovery"`
}

// Defaults returns a town at the start of an outbreak.
func Defaults() Settings {
	return Settings{People: 30000, Contacts: 16, Seeded: 0.01, Transmission: 0.04, Latency: 1, Infectious: 4, Immunity: 20}
}

// State is a person.
type State struct {
	health, infections int32
	exposures          int64
	daysIll            sim.Time // counted in full when an illness begins
	generationTimes    sim.Time // from the source's infection to this person's, summed
}

const (
	susceptible = iota
	infected
	recovered
)

// Message is something that happens to a person.
type Message struct {
	kind           int64
	sourceInfected sim.Time // of an exposure
}

const (
	exposure = iota
	recovery
	waning
)

// illnessShape is the shape of the gamma distribution of the infectious period.
const illnessShape = 3

// epidemic is shared by all LPs, which is safe because no handler changes it.
type epidemic struct {
	Settings
	contacts [][]contact
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	e := &epidemic{s, contactNetwork(s.People, s.Contacts/2)}
	return &sim.Model[State, Message]{
		LPs: s.People, Start: e.start, Handle: e.handle, Results: results,
		// Contacts reach everywhere and have one least delay, so Links would say no more.
		Lookahead: s.Latency, Remedy: "raise workload.latency",
	}
}

func (e *epidemic) start(c *sim.Context[Message], _ *State) {
	if c.Random().Chance(e.Seeded) {
		c.Send(c.Self(), 0, Message{kind: exposure})
	}
}

func (e *epidemic) handle(c *sim.Context[Message], person *State, m Message) {
	switch m.kind {
	case exposure:
		person.exposures++
		if person.health == susceptible {
			person.generationTimes += c.Now() - m.sourceInfected
			e.infect(c, person)
		}
	case recovery:
		person.health = recovered
		c.Send(c.Self(), c.Random().Delay(e.Immunity), Message{kind: waning})
	case waning:
		person.health = susceptible
	}
}

// infect schedules a whole illness: the first exposure of each contact, if that
// comes before the recovery. An LP cannot see another's state, so it is the
// receiver that decides whether an exposure infects.
func (e *epidemic) infect(c *sim.Context[Message], person *State) {
	random := c.Random()
	infectious := sim.Time(random.Gamma(illnessShape, e.Infectious/illnessShape))
	for _, other := range e.contacts[c.Self()] {
		wait := sim.Time(random.Exponential(1) / (e.Transmission * float64(other.closeness)))
		if wait < infectious {
			c.Send(other.person, e.Latency+wait, Message{kind: exposure, sourceInfected: c.Now()})
		}
	}
	c.Send(c.Self(), e.Latency+infectious, Message{kind: recovery})
	person.health = infected
	person.infections++
	person.daysIll += e.Latency + infectious
}

func results(people []State, _ sim.Time) map[string]float64 {
	var infections, exposures, everInfected, ill, daysIll, generationTimes float64
	for _, person := range people {
		infections += float64(person.infections)
		exposures += float64(person.exposures)
		everInfected += float64(min(person.infections, 1))
		daysIll += float64(person.daysIll)
		generationTimes += float64(person.generationTimes)
		if person.health == infected {
			ill++
		}
	}
	return map[string]float64{
		"infections":      infections,
		"exposures":       exposures,
		"days_ill":        daysIll,
		"attack_rate":     everInfected / float64(len(people)),
		"prevalence":      ill / float64(len(people)),
		"generation_time": generationTimes / max(infections, 1),
	}
}
