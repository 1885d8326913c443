package tracefile

import (
	"math/bits"

	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/sim"
)

// State is the number of events that an LP of a replay has handled.
type State = int64

// Message names an event of the trace.
type Message = index

// unstated is the work of an event whose cell is empty.
var unstated = sim.Work{Time: -1}

// Replay returns the model in which each event of the trace sends its children.
// No engine is told of an event before its parent has run.
func (t *Trace) Replay(s eventwork.Settings) *sim.Model[State, Message] {
	work := func(e index) sim.Work {
		if t.work == nil || t.work[e] == unstated {
			return s.Grain
		}
		return t.work[e]
	}
	return &sim.Model[State, Message]{
		LPs: len(t.names), TableWords: s.TableWords(),
		Start: func(c *sim.Context[Message], _ *State) { t.send(c, t.firstEvents(c.Self())) },
		Handle: func(c *sim.Context[Message], state *State, m Message) {
			eventwork.Apply(c, work(m))
			t.send(c, t.children(m))
			*state++
		},
		Links:   func(from sim.LP) []sim.Link { return t.links[from] },
		Remedy:  t.remedy(),
		Class:   func(m Message) int { return magnitude(work(m)) },
		Results: t.results,
	}
}

func (t *Trace) send(c *sim.Context[Message], events []index) {
	for _, e := range events {
		c.SendAt(t.events[e].lp, t.events[e].time, e)
	}
}

// magnitude puts amounts of work in one class if they are within a factor of
// two, taking an instruction for a nanosecond.
func magnitude(w sim.Work) int {
	return bits.Len64(uint64(int64(w.Time/sim.Nanosecond)+w.Instructions) >> 8)
}

func (t *Trace) results(states []State, _ sim.Time) map[string]float64 {
	var first, links int
	var busiest int64
	var lookahead sim.Time
	for lp, state := range states {
		first, busiest = first+len(t.firstEvents(sim.LP(lp))), max(busiest, state)
		for _, link := range t.links[lp] {
			if links++; links == 1 || link.Lookahead < lookahead {
				lookahead = link.Lookahead
			}
		}
	}
	return map[string]float64{
		"trace_events": float64(len(t.events)), "first_events": float64(first), "lps": float64(len(states)),
		"links": float64(links), "least_lookahead": float64(lookahead), "busiest_lp_events": float64(busiest),
	}
}
