package kernel

import (
	"cmp"
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Prices turn the work of an event into seconds.
type Prices struct {
	// Call is what each costs apart from its stated and its measured work.
	Call, Instruction float64
}

// TakeSurvey runs a job on one thread. It does not spin for stated work. Sends are held against the links, unless those are nil.
func TakeSurvey[S, M any](ctx context.Context, model *sim.Model[S, M], job Job, prices Prices, links *Links) (*Survey, error) {
	w, err := NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	s := &surveyor[S, M]{Survey: &Survey{WorkOf: make([]float64, model.LPs)}, prices: prices, links: cmp.Or(links, &Links{}), latest: make([]Chain, model.LPs), startedWith: make([]int32, model.LPs)}
	s.perLP = Groups << 32 / uint64(model.LPs)
	s.Outcome, err = w.Run(ctx, func(part *Partition[S, M]) func() {
		s.part, s.pending = part, eventq.New[surveyed[M]]("calendar", part.Proc)
		for i := range part.First {
			s.startedWith[part.First[i].To]++
			s.file(&part.First[i], Chain{})
		}
		return s.loop
	})
	if err != nil {
		return nil, err
	}
	for _, c := range s.latest {
		s.Longest.join(c)
	}
	for _, cut := range s.Cuts {
		cut.breach = s.breach
	}
	return s.Survey, nil
}

type surveyor[S, M any] struct {
	*Survey
	part    *Partition[S, M]
	prices  Prices
	links   *Links
	breach  error // the first
	pending eventq.Queue[surveyed[M]]
	// A cut copies from the slabs, which is much faster than walking the queue.
	slabs       [][]eventq.Event[surveyed[M]]
	free        eventq.FreeList[surveyed[M]]
	latest      []Chain // by LP
	startedWith []int32
	block       Block
	perLP       uint64 // groups, times 2^32
}

type surveyed[M any] struct {
	cause                  Chain
	isPending, irrevocable bool
	message                M
}

func (s *surveyor[S, M]) file(send *event.Send[M], cause Chain) {
	if s.free.Len() == 0 {
		s.grow()
	}
	e := s.free.Take()
	e.Key.Set(&send.Key)
	e.LP, e.Body.cause, e.Body.isPending, e.Body.irrevocable, e.Body.message = send.To, cause, true, send.Irrevocable, send.Message
	s.pending.Push(e)
}

func (s *surveyor[S, M]) grow() {
	if len(s.slabs)*eventq.SlabSize > eventq.MostEvents {
		s.part.Proc.Fail(eventq.ErrTooMany)
	}
	slab := make([]eventq.Event[surveyed[M]], eventq.SlabSize)
	for i := range slab {
		s.free.Put(&slab[i])
	}
	s.slabs = append(s.slabs, slab)
}

// loop ends a block only where time moves on, so that a time says where it ends.
func (s *surveyor[S, M]) loop() {
	const betweenReports = 1024
	part, w := s.part, s.part.World
	length, milestone, now, heavy := int64(shortestBlock), int64(0), event.Time(0), math.Inf(1)
	startBytes := units.Bytes(len(part.LPs))*w.LPSize + units.Bytes(8*len(part.Tables)) + units.Bytes(s.pending.Len())*units.Bytes(unsafe.Sizeof(event.Send[M]{}))
	for n, e := 1, s.pending.Min(); e != nil && e.Key.Time < w.End && !part.ending.stopped; n, e = n+1, s.pending.Min() {
		if (s.block.Events >= length || s.Work >= heavy) && e.Key.Time > now {
			if s.endBlock(e.Key.Time); len(s.Blocks) >= mostBlocks {
				length = 2 * part.Committed / mostBlocks
				s.Blocks = Joined(s.Blocks, length)
			}
			if s.cutIsDue(part.Committed, startBytes) || s.Work >= heavy {
				s.cut(e.Key.Time)
				milestone = 0
			}
			heavy = s.heavyFrom(part.Committed + length)
		}
		if part.Committed >= milestone && e.Key.Time > now {
			milestone = s.setMilestones(e.Key.Time, part.Committed, s.Work)
		}
		if now = e.Key.Time; n%betweenReports == 0 {
			part.Proc.StopIfAsked()
			part.Settle(e.Key)
		}
		s.pending.Pop()
		s.handle(e)
	}
	s.endBlock(now)
	part.Leave(s.pending.Len())
}

func (s *surveyor[S, M]) handle(e *eventq.Event[surveyed[M]]) {
	part, f, w, lp, now := s.part, s.part.Frame, s.part.World, e.LP, e.Key.Time
	counts := part.Call(int(lp), &e.Key, lp, &e.Body.message)
	if e.Body.isPending = false; !counts {
		s.free.Put(e)
		return
	}
	part.Processed++
	if part.Commit(&e.Key, lp); w.listening {
		part.Publish(&e.Key, lp, part.Effects())
	}
	if f.Stopped {
		part.StopAt(&e.Key)
	}
	seconds := s.prices.Call
	if f.Work != (units.Work{}) {
		seconds += f.Work.Time.Seconds() + float64(float64(f.Work.Instructions)*s.prices.Instruction)
		s.Stated += part.Proc.Estimate(f.Work).Seconds()
	}
	if w.Costs != nil {
		seconds += float64(w.Costs.Of(w.Seed, &e.Key, lp, costs.Kind(w.ClassOf(&e.Body.message), len(f.Sends))) * s.prices.Instruction)
	}
	chain := &s.latest[lp]
	chain.join(e.Body.cause)
	chain.Events, chain.Seconds = chain.Events+1, chain.Seconds+seconds
	s.Irrevocable = s.Irrevocable || e.Body.irrevocable
	s.free.Put(e)

	b, perLP := &s.block, s.perLP
	group := uint64(lp) * perLP >> 32
	s.WorkOf[lp] += seconds
	s.Work += seconds
	b.Work[group%Groups] += seconds
	b.Events, b.Sends = b.Events+1, b.Sends+int64(len(f.Sends))
	for i := range f.Sends {
		send := &f.Sends[i]
		b.ToOthers += int64(min(uint32(send.To^lp), 1))
		b.Far += int64(min((uint64(send.To)*perLP>>32^group)/(Groups/8), 1))
		if (send.Key.Time < now+s.links.Uniform || s.links.Out != nil) && send.To != lp && s.breach == nil && send.Key.Time < now+s.links.Lookahead(lp, send.To) {
			s.breach = s.links.Breach(lp, send.To, now, send.Key.Time)
		}
		s.file(send, *chain)
	}
}

func (s *surveyor[S, M]) endBlock(until event.Time) {
	s.block.Until, s.block.Pending = until, s.pending.Len()
	s.Blocks, s.block = append(s.Blocks, s.block), Block{From: until}
}

func (s *surveyor[S, M]) cut(now event.Time) {
	c := &cutContents[S, M]{startedWith: s.startedWith}
	if dropped := s.makeRoom(s.part.Committed); dropped != nil {
		c = dropped.contents.(*cutContents[S, M])
	}
	c.pending = slices.Grow(c.pending[:0], s.pending.Len())
	for _, slab := range s.slabs {
		for i := range slab {
			if e := &slab[i]; e.Body.isPending {
				c.pending = append(c.pending, event.Send[M]{Key: e.Key, To: e.LP, Irrevocable: e.Body.irrevocable, Message: e.Body.message})
			}
		}
	}
	s.Cuts = append(s.Cuts, &Cut{
		Time: now, Events: s.part.Committed, Pending: len(c.pending), queue: s.pending.Shape(),
		seconds: s.Work, due: s.part.Committed + nearestMilestone, bytes: c.copyLPs(s.part), contents: c,
	})
}
