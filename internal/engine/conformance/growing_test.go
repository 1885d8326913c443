package conformance

import (
	"context"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/sim"
)

// stock is the part of a random model's state that grows.
type stock struct {
	queue  sim.Queue[message]
	list   sim.List[uint64]
	ranked sim.PriorityQueue[uint8, uint64]
	nested sim.Map[uint8, sim.Queue[uint64]]
}

// change does a few things by the hash, and returns it with all that it has read mixed in.
func (s *stock) change(c sim.Handler, hash uint64, in message) uint64 {
	for _, b := range in.bytes {
		hash = mix(hash, uint64(b))
	}
	for range 1 + hash%3 {
		hash = mix(hash, uint64(s.queue.Len()+s.list.Len()<<8+s.ranked.Len()<<16+s.nested.Len()<<24))
		key, at := uint8(hash>>8%5), int(hash>>16%uint64(s.list.Len()+1))
		switch op := hash >> 32 % 14; {
		case op < 2:
			s.queue.Push(c, in)
		case op == 2 && s.queue.Len() > 0:
			hash += uint64(len(s.queue.Pop(c).bytes))
		case op == 3 && at < s.list.Len():
			hash += s.list.Remove(c, at)
		case op == 4 && at < s.list.Len():
			*s.list.Edit(c, at) += hash
		case op < 7:
			s.list.Insert(c, at, hash)
		case op == 7 && s.ranked.Len() > 0:
			_, item := s.ranked.Pop(c)
			hash += item
		case op < 10:
			s.ranked.Push(c, key, hash)
		case op == 10:
			s.nested.Delete(c, key)
		case op == 11 && key == 0:
			s.list.Clear()
		default:
			s.nested.Edit(c, key).Push(c, hash)
			for key, q := range s.nested.All() {
				hash = mix(hash, uint64(key)+q.Front())
			}
		}
	}
	return hash
}

type (
	smallKind struct{ *trial }
	largeKind struct {
		*trial
		weight uint64
	}
	largeState struct {
		state
		sums [40]uint64
	}
)

func (k smallKind) Start(c *sim.Context[message], s *state)              { k.start(c, s) }
func (k smallKind) Handle(c *sim.Context[message], s *state, in message) { k.handle(c, s, in) }
func (k largeKind) Start(c *sim.Context[message], s *largeState)         { k.start(c, &s.state) }

func (k largeKind) Handle(c *sim.Context[message], s *largeState, in message) {
	s.sums[s.hash%40] += k.weight
	k.handle(c, &s.state, in)
}

// erased returns the model, as one of two kinds if its shape says so.
func (m *trial) erased() workload.Model {
	one := m.Model
	w := workload.Define("", "", 0, struct{}{}, func(struct{}) *sim.Model[state, message] { return one })
	if m.Kinds {
		mixed := &sim.Model[sim.Mixed, message]{
			TableWords: one.TableWords, TableWordsOf: one.TableWordsOf, Links: one.Links, Lookahead: one.Lookahead, Place: one.Place, Output: one.Output,
			Class: one.Class, InOrder: one.InOrder, Priority: one.Priority, Stoppable: one.Stoppable, Payload: one.Payload,
		}
		small, large := make([]smallKind, one.LPs/2), make([]largeKind, one.LPs-one.LPs/2)
		for i := range small {
			small[i].trial = m
		}
		for i := range large {
			large[i] = largeKind{m, uint64(i)}
		}
		sim.AddKind(mixed, small)
		sim.AddKind(mixed, large)
		w = workload.Define("", "", 0, struct{}{}, func(struct{}) *sim.Model[sim.Mixed, message] { return mixed })
	}
	model, _ := workload.Build(w, w.Defaults()) // which cannot panic
	return model
}

// under returns the engine that runs the model with a pointer to a protocol's settings.
func (m *trial) under(settings any) engine {
	return func(ctx context.Context, job kernel.Job) (*kernel.Outcome, error) {
		return m.erased().Run(ctx, job, settings)
	}
}
