// Package webcache is a content network. Edge servers get requests for objects whose popularity follows
// Zipf's law, and pass their misses to the shield server that a hash of the object names. Each server
// keeps a set-associative cache in its table. Time is in milliseconds.
package webcache

import (
	"sort"

	"github.com/twemu/twemu/sim"
)

// End is the default end time.
const End = 300

// Settings describe the network and its load.
type Settings struct {
	Edges   int `key:"edges" min:"1" max:"100000" doc:"servers that clients ask"`
	Shields int `key:"shields" min:"1" max:"10000" doc:"servers behind them"`
	Objects int `key:"objects" min:"1" max:"10000000" doc:"that may be asked for"`
	Sets    int `key:"sets" min:"1" max:"100000" doc:"of 8 objects each, in every cache"`
}

// Defaults returns a network whose edges serve about half of the requests.
func Defaults() Settings { return Settings{Edges: 96, Shields: 16, Objects: 20_000, Sets: 64} }

// State is a server's counts.
type State struct {
	requests, hits int64
	waited         sim.Time
}

// Message is about one object.
type Message struct {
	asked  sim.Time
	object int32
	edge   int32 // that asked; or one of these
}

const fromClient, reply = -1, -2

const ways, requestGap, toShield, toOrigin = 8, 0.4, 2, 20

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	upTo, total := make([]float64, s.Objects), 0.0
	for rank := range upTo {
		total += 1 / float64(rank+1)
		upTo[rank] = total
	}
	return &sim.Model[State, Message]{
		LPs: s.Edges + s.Shields, TableWords: s.Sets * ways, Lookahead: toShield, Place: sim.RoundRobin,
		Start: func(c *sim.Context[Message], _ *State) {
			if int(c.Self()) < s.Edges {
				c.Send(c.Self(), c.Random().Delay(requestGap), Message{edge: fromClient})
			}
		},
		Handle: func(c *sim.Context[Message], server *State, m Message) {
			switch m.edge {
			case reply:
				server.waited += c.Now() - m.asked
				use(c.Table(), m.object, true)
			case fromClient:
				c.Send(c.Self(), c.Random().Delay(requestGap), m)
				object := int32(min(sort.SearchFloat64s(upTo, c.Random().Uniform(0, total)), s.Objects-1))
				if !server.count(use(c.Table(), object, false)) {
					c.Send(sim.LP(s.Edges+int(hash(object)>>32)%s.Shields), toShield+c.Random().Delay(0.5), Message{c.Now(), object, int32(c.Self())})
				}
			default:
				delay := toShield + c.Random().Delay(0.5)
				if !server.count(use(c.Table(), m.object, true)) {
					delay += toOrigin
				}
				c.Send(sim.LP(m.edge), delay, Message{m.asked, m.object, reply})
			}
		},
		Results: func(servers []State, _ sim.Time) map[string]float64 {
			var all State
			for _, edge := range servers[:s.Edges] {
				all = State{all.requests + edge.requests, all.hits + edge.hits, all.waited + edge.waited}
			}
			return map[string]float64{"hit_ratio": float64(all.hits) / float64(all.requests), "mean_wait": float64(all.waited) / float64(all.requests)}
		},
	}
}

func (s *State) count(hit bool) bool {
	if s.requests++; hit {
		s.hits++
	}
	return hit
}

func hash(object int32) uint64 { return uint64(sim.NewStream(uint64(object))) }

// use makes an object the most recently used of its set, if it is there or is to be admitted.
func use(cache sim.Table, object int32, admit bool) (hit bool) {
	set, tag, way := int(hash(object)%uint64(cache.Len()/ways))*ways, uint64(object)+1, 0
	for way < ways-1 && cache.Get(set+way) != tag {
		way++
	}
	if hit = cache.Get(set+way) == tag; hit || admit {
		for ; way > 0; way-- {
			cache.Set(set+way, cache.Get(set+way-1))
		}
		cache.Set(set, tag)
	}
	return hit
}
