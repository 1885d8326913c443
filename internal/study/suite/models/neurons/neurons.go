// Package neurons is a network of leaky integrate-and-fire neurons, four in five of them excitatory,
// driven by noise. A potential is worked out only when a spike arrives. Time is in milliseconds.
package neurons

import "github.com/twemu/twemu/sim"

// End is the default end time.
const End = 60

// Settings describe the network.
type Settings struct {
	Neurons  int `key:"neurons" min:"2" max:"1000000" doc:"neurons, on a ring"`
	Synapses int `key:"synapses" min:"1" max:"10000" doc:"that leave each, mostly to those nearby"`
}

// Defaults returns a small patch of cortex.
func Defaults() Settings { return Settings{Neurons: 4000, Synapses: 40} }

// State is a neuron.
type State struct {
	potential, threshold float64 // in mV above rest, and above the least threshold
	updated, restsUntil  sim.Time
	spikes               int64
}

// Message is a spike at a synapse, or with no weight the noise.
type Message struct {
	weight float64
	from   int64
}

type synapse struct {
	to            sim.LP
	weight, delay float32
}

const (
	leak, recovery, refractory = 20, 100, 2
	leastThreshold, leastDelay = 15, 1
	noiseGap, noiseWeight      = 3, 3
)

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	random, axons := sim.NewStream(7), make([][]synapse, s.Neurons)
	for from := range axons {
		for range s.Synapses {
			to, weight := (from+int(random.Normal(0, float64(s.Neurons)/12))%s.Neurons+s.Neurons)%s.Neurons, random.Uniform(0.2, 0.8)
			if from%5 == 0 {
				weight *= -5
			}
			axons[from] = append(axons[from], synapse{sim.LP(to), float32(weight), float32(random.Uniform(leastDelay, 4))})
		}
	}
	return &sim.Model[State, Message]{
		LPs: s.Neurons, Lookahead: leastDelay, Results: results,
		Start: func(c *sim.Context[Message], n *State) {
			n.potential = c.Random().Uniform(0, leastThreshold)
			c.Send(c.Self(), c.Random().Delay(noiseGap), Message{})
		},
		Handle: func(c *sim.Context[Message], n *State, m Message) {
			if m.weight == 0 {
				m.weight = noiseWeight
				c.Send(c.Self(), c.Random().Delay(noiseGap), Message{})
			}
			if c.Now() < n.restsUntil || !n.fires(c.Now(), m.weight) {
				return
			}
			for _, s := range axons[c.Self()] {
				c.Send(s.to, sim.Time(s.delay), Message{float64(s.weight), int64(c.Self())})
			}
		},
	}
}

func (n *State) fires(now sim.Time, weight float64) bool {
	since := float64(now - n.updated)
	n.potential, n.threshold, n.updated = float64(n.potential*sim.Exp(-since/leak))+weight, n.threshold*sim.Exp(-since/recovery), now
	if n.potential < leastThreshold+n.threshold {
		return false
	}
	n.potential, n.threshold, n.restsUntil = 0, n.threshold+2, now+refractory
	n.spikes++
	return true
}

func results(neurons []State, end sim.Time) map[string]float64 {
	var spikes int64
	for _, n := range neurons {
		spikes += n.spikes
	}
	return map[string]float64{"hertz": 1000 * float64(spikes) / float64(len(neurons)) / float64(end)}
}
