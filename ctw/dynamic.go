package ctw

import (
	"cmp"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Under dynamic assignment an LP's home processor still works out its window, but
// whichever processor is free handles the events in it. That balances the load,
// at the price of a lock on each event list and of state that moves between caches.

// workList is where windows are offered. Each processor has a column of them, fullest
// first, and tickets go across the columns and then down.
type workList[S, M any] struct {
	lists   []sharedList[M] // by LP
	columns []column[S]
	rows    int
	tickets *platform.Word
	barrier platform.Barrier
}

type column[S any] struct {
	offers []offer
	addr   platform.Addr
	// The processor that takes an offer borrows these.
	holdings kernel.Holdings[S]
}

type offer struct {
	lp     event.LP
	events int // in its list
	bound  event.Key
}

const offerSize = 32

func newWorkList[S, M any](world *kernel.World[S, M]) *workList[S, M] {
	m := world.Machine
	b := &workList[S, M]{lists: make([]sharedList[M], len(world.Homes)), tickets: m.Procs[0].NewWord(platform.Synchronisation), barrier: platform.NewBarrier(m)}
	for _, part := range world.Parts {
		b.rows = max(b.rows, len(part.IDs))
		b.columns = append(b.columns, column[S]{addr: part.Proc.AllocateLines(units.Bytes(len(part.IDs)+1) * offerSize)})
		for _, lp := range part.IDs {
			b.lists[lp].size = world.WireSize
			part.Proc.InitLock(&b.lists[lp].lock, platform.EventQueue)
		}
	}
	return b
}

// dynamic is one processor's side of it.
type dynamic[S, M any] struct {
	*workList[S, M]
	bounds[S, M]
	taken takenWindow[M]
}

func newDynamic[S, M any](b *workList[S, M], own bounds[S, M]) *dynamic[S, M] {
	w := own.w
	d := &dynamic[S, M]{workList: b, bounds: own, taken: takenWindow[M]{p: w.p, buffer: w.runner.NewEvent, free: w.runner.Free}}
	b.columns[w.p.ID].holdings = w.part.Holdings
	w.runner.Local = func(s *event.Send[M]) { b.lists[s.To].insert(w.p, s) }
	w.runner.Remote = func(_ int, s *event.Send[M]) { w.runner.Local(s) }
	return d
}

// file is for first events only: later ones need no mail.
func (d *dynamic[S, M]) file(s *event.Send[M]) { d.w.runner.Local(s) }

func (d *dynamic[S, M]) contribute(part *lbts) {
	w, pending := d.w, 0
	d.barrier.Wait(w.p) // all lists are at rest
	w.p.Repeat(platform.OpWindow, len(w.part.IDs))
	for i, lp := range w.part.IDs {
		first := d.lists[lp].next(w.p)
		part.first.Lower(&first)
		d.firsts[i], pending = first.Time, pending+d.lists[lp].Len()
	}
	if w.part.PeakBuffers = max(w.part.PeakBuffers, int64(pending)); pending > eventq.MostEvents {
		w.p.Fail(eventq.ErrTooMany)
	}
	if w.p.ID == 0 {
		d.tickets.Store(w.p, 0)
	}
}

func (d *dynamic[S, M]) run(all *lbts) {
	p, procs := d.w.p, len(d.columns)
	d.find(all)
	d.post(all)
	d.barrier.Wait(p)
	for {
		ticket := int(d.tickets.Add(p, 1) - 1)
		home, row := ticket%procs, ticket/procs
		if row >= d.rows {
			return
		}
		c := &d.columns[home]
		p.Do(platform.OpWindow)
		if p.Read(c.addr+platform.Addr(min(row, len(c.offers))*offerSize), offerSize); row < len(c.offers) {
			d.evaluate(home, &c.offers[row])
		}
	}
}

// post offers this processor's windows that may hold events.
func (d *dynamic[S, M]) post(all *lbts) {
	w := d.w
	c := &d.columns[w.p.ID]
	c.offers = c.offers[:0]
	for i, lp := range w.part.IDs {
		if bound := boundAt(d.ends[i], all); d.firsts[i] <= bound.Time {
			c.offers = append(c.offers, offer{lp, d.lists[lp].Len(), bound})
		}
	}
	slices.SortStableFunc(c.offers, func(a, b offer) int {
		w.p.Do(platform.OpWindow)
		return cmp.Compare(b.events, a.events)
	})
	w.p.Write(c.addr, units.Bytes(len(c.offers)+1)*offerSize)
}

// evaluate handles the events of a window on the state that its home keeps.
func (d *dynamic[S, M]) evaluate(home int, o *offer) {
	w := d.w
	owner, index := w.part.World.Parts[home], int(w.part.World.Homes[o.lp].Index)
	w.p.Write(owner.LPAddr(index), w.part.World.LPSize)
	if lent := &d.columns[home].holdings; w.p.Emulated() && len(lent.Table(index)) > 0 {
		w.p.Write(owner.TablesAddr()+platform.Addr(8*lent.TableStart(index)), units.Bytes(8*len(lent.Table(index))))
	}
	d.taken.list, d.taken.bound = &d.lists[o.lp], &o.bound
	w.part.Holdings = d.columns[home].holdings
	if w.runner.Run(eventq.Queue[M]{Set: &d.taken}, &o.bound, d.perWindow, platform.Never) > 0 {
		w.part.Windows++
	}
	w.part.Holdings = d.columns[w.p.ID].holdings
}

// takenWindow shows a runner the events of one window. A runner only takes the
// first event, and handles each that it is shown, so Min already removes it.
type takenWindow[M any] struct {
	eventq.Set
	p      *platform.Proc
	buffer func(*event.Send[M]) *eventq.Event[M]
	free   func(*eventq.Event[M])
	list   *sharedList[M]
	bound  *event.Key
	first  event.Send[M]
}

func (t *takenWindow[M]) Min() *eventq.Header {
	var found bool
	if t.first, found = t.list.takeBefore(t.p, t.bound); !found {
		return nil
	}
	return &t.buffer(&t.first).Header
}

func (*takenWindow[M]) Pop() {}

// Push puts back the event that Min gave, which the runner has to hold.
func (t *takenWindow[M]) Push(e *eventq.Header) {
	t.list.insert(t.p, &t.first)
	t.free(eventq.Of[M](e))
}
