// Package modeltest runs a model in its tests, without compiling the engines for its types.
package modeltest

import (
	"container/heap"
	"reflect"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

// Outcome is the end of a run.
type Outcome[S, M any] struct {
	States  []S
	Results map[string]float64
	// Pending holds the messages that were sent but not handled.
	Pending []M
}

// Run handles the events before end in order, and fails the test at a send that
// breaks its link. It knows nothing of withdrawn timers or of output.
func Run[S, M any](t *testing.T, m *sim.Model[S, M], end sim.Time) Outcome[S, M] {
	t.Helper()
	if message := reflect.TypeFor[M](); message.Size() != 16 {
		t.Fatalf("a message has %d bytes, but the suite's models share a layout of 16", message.Size())
	}
	var (
		c       sim.Context[M]
		pending queue[M]
		frame   = sim.FrameOf(&c)
		states  = make([]S, m.LPs)
		streams = make([]uint64, m.LPs)
		tables  = make([]uint64, m.LPs*m.TableWords)
	)
	call := func(lp sim.LP, key event.Key, handler func()) {
		*frame = event.Frame[M]{Key: key, LP: lp, LPs: sim.LP(m.LPs), Random: &streams[lp], Sends: frame.Sends[:0]}
		frame.Table.Words = tables[int(lp)*m.TableWords:][:m.TableWords]
		handler()
		for _, send := range frame.Sends {
			heap.Push(&pending, send)
		}
	}
	for lp := range sim.LP(m.LPs) {
		streams[lp] = uint64(sim.NewStream(uint64(lp)))
		call(lp, event.Key{ID: 1}, func() { m.Start(&c, &states[lp]) })
	}
	for len(pending) > 0 && pending[0].Key.Time < end {
		e := heap.Pop(&pending).(event.Send[M])
		call(e.To, e.Key, func() { m.Handle(&c, &states[e.To], e.Message) })
		for _, send := range frame.Sends {
			if send.To != e.To && !allowed(m, e.To, e.Key.Time, send) {
				t.Fatalf("LP %d sends at %v to LP %d for %v, which no link allows", e.To, e.Key.Time, send.To, send.Key.Time)
			}
		}
	}
	outcome := Outcome[S, M]{States: states, Results: m.Results(states, end)}
	for _, send := range pending {
		outcome.Pending = append(outcome.Pending, send.Message)
	}
	return outcome
}

func allowed[S, M any](m *sim.Model[S, M], from sim.LP, now sim.Time, send event.Send[M]) bool {
	if m.Links == nil {
		return send.Key.Time >= now+m.Lookahead
	}
	return slices.ContainsFunc(m.Links(from), func(l sim.Link) bool { return l.To == send.To && send.Key.Time >= now+l.Lookahead })
}

type queue[M any] []event.Send[M]

func (q queue[M]) Len() int           { return len(q) }
func (q queue[M]) Less(i, j int) bool { return q[i].Key.Before(&q[j].Key) }
func (q queue[M]) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue[M]) Push(x any)        { *q = append(*q, x.(event.Send[M])) }

func (q *queue[M]) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
