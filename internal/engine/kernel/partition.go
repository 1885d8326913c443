package kernel

import (
	"cmp"
	"math"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Partition is one processor's share of a world.
type Partition[S, M any] struct {
	_     [128]byte // keeps other threads' data off these cache lines
	World *World[S, M]
	Proc  *platform.Proc
	IDs   []event.LP // its LPs, by index
	Holdings[S]
	// First is the events that its LPs begin with. It is there during set-up only.
	First []event.Send[M]
	// StartedWith is how many those were at the start of the whole run, also if this one goes on from a cut.
	StartedWith int
	// Frame holds the effects of the latest handler.
	Frame *event.Frame[M]
	Counts
	// FinalBefore is the time before which no change to a container will be undone.
	FinalBefore event.Time

	context           sim.Context[M]
	handler           func(*sim.Context[M], *S, M)
	inner             func(*sim.Context[M], *S, M) // what handleExtended calls
	inHandler, weighs bool
	watched           bool // by an emulator or an observer
	payloadSent       units.Bytes
	measured          *measuredCall[S, M] // nil unless measured costs are charged or recorded
	partlyTouched     bool                // see LargeState
	handlerTime       units.Duration      // of every emulated call, if costs are not measured
	gauge             gauge

	lpsAddr, tablesAddr, homesAddr platform.Addr
	committed                      []committed[M] // not yet passed to the merger
	stall                          stall
	ending                         ending
	tentative                      []tentative[S, M]
	tentativeWrites                []event.TableWrite
	heap                           heapMemory
	limitWaits                     limitWaits
	marksPassed                    int
	_                              [128]byte
}

// margin is the elements that keep small arrays of two threads off one line.
const margin = 4

func newPartition[S, M any](w *World[S, M], p *platform.Proc, ids []event.LP, tableWords []int) *Partition[S, M] {
	part := &Partition[S, M]{World: w, Proc: p, IDs: ids, handler: w.Model.Handle, heap: heapMemory{p: p}}
	p.NoteHot(prefetch.Of(part))
	part.hold(tableWords)
	p.NoteHot(prefetch.Items(part.LPs))
	part.watched = p.Emulated() || w.Observer != nil
	part.weighs = w.HasPayloads() && !p.SharesMemory()
	switch {
	case len(w.Homes) <= FewLPs:
	case p.ID == 0 || !p.SharesMemory():
		part.homesAddr = p.AllocateLines(units.Bytes(len(w.Homes)) * homeSize)
	default:
		part.homesAddr = w.Parts[0].homesAddr
	}
	if w.Costs != nil && (p.Emulated() || w.Record != nil) {
		part.measured, part.handler = &measuredCall[S, M]{}, part.handleMeasured
		part.partlyTouched = p.Emulated() && unsafe.Sizeof(*new(S)) > LargeState
	}
	if p.Emulated() {
		part.handlerTime = cmp.Or(p.AtOwnSpeed(w.HandlerTime), p.Cost(platform.OpHandle))
	}
	f := sim.FrameOf(&part.context)
	f.LPs, f.Sends = event.LP(w.Model.LPs), make([]event.Send[M], 0, 2*margin)
	f.Table.LogReads, f.Table.LogWrites = p.Emulated(), p.Emulated()
	part.Frame = f
	part.extend()
	return part
}

func (pt *Partition[S, M]) openTable(index int) {
	t := &pt.Frame.Table
	t.Words, t.Writes, t.Reads = pt.Table(index), t.Writes[:0], t.Reads[:0]
}

// Call runs the handler of the LP at an index, and leaves its effects in Frame.
// It reports false for a withdrawn timer or its mark, which count as no event.
// The caller goes on to Perform or Repeat the event's work.
func (pt *Partition[S, M]) Call(index int, key *event.Key, id event.LP, message *M) bool {
	lp := &pt.LPs[index]
	if pt.Frame.Begin(key, id, &lp.random); pt.tableWords > 0 {
		pt.openTable(index)
	}
	if pt.gauge.asked.Load() {
		pt.answer()
	}
	if lp.skipNext || key.IsWithdrawal() {
		lp.skipNext = key.IsWithdrawal()
		return false
	}
	history := (lp.history ^ key.ID + math.Float64bits(float64(key.Time))) * event.Golden
	lp.history = history ^ history>>29
	pt.inHandler = true
	pt.handler(&pt.context, &lp.State, *message)
	pt.inHandler = false
	return true
}

// Perform spends the time of the event just called, and returns how much it was.
// Natively that is only the work stated, since the handler has taken its own time.
func (pt *Partition[S, M]) Perform(index int) units.Duration {
	if pt.Processed++; pt.watched || pt.Frame.Work.Instructions|int64(pt.Frame.Work.Time) != 0 {
		return pt.performObserved(index)
	}
	return 0
}

func (pt *Partition[S, M]) performObserved(index int) units.Duration {
	observer, p := pt.World.Observer, pt.Proc
	if observer == nil {
		return pt.Repeat(index, platform.UsefulWork)
	}
	began := p.Now()
	took := pt.Repeat(index, platform.UsefulWork)
	observer.Handled(p.ID, pt.Frame.Key, pt.Frame.LP, began, p.Now())
	return took
}

// Repeat is like Perform for a call that does not count as processing an event.
func (pt *Partition[S, M]) Repeat(index int, account platform.Account) units.Duration {
	p, f := pt.Proc, pt.Frame
	if !p.Emulated() {
		return p.Work(account, f.Work)
	}
	if len(pt.World.Homes) > FewLPs {
		p.Read(pt.homeAddr(f.LP), homeSize)
		for i := 0; pt.World.Router.homes != nil && i < len(f.Sends); i++ {
			p.Read(pt.homeAddr(f.Sends[i].To), homeSize)
		}
	}
	pt.chargeState(index)
	for _, word := range f.Table.Reads {
		p.Read(pt.WordAddr(index, word), 8)
	}
	for _, write := range f.Table.Writes {
		p.Write(pt.WordAddr(index, write.Index), 8)
	}
	if f.Work.Time > 0 {
		p.Do(platform.OpSpend)
	}
	p.Loop(platform.SiteSends, len(f.Sends))
	work := pt.work()
	if pt.measured == nil {
		work.Time += pt.handlerTime
	}
	took := p.Work(account, work)
	if marks := pt.World.Marks; marks != nil {
		marks.noteCall(pt.marksPassed, f.Key.Time, p.Now())
	}
	return took
}

// FewLPs is the length up to which an engine's table of small entries by LP is taken
// to stay in the cache, which spares the emulator some accesses for every event.
const FewLPs = 2048

const homeSize = 8

func (pt *Partition[S, M]) homeAddr(lp event.LP) platform.Addr {
	return pt.homesAddr + platform.Addr(lp)*homeSize
}

// NoteSent counts an event, or its cancellation, going to another processor.
func (pt *Partition[S, M]) NoteSent(to int, key *event.Key, cancels bool) {
	if cancels {
		pt.AntiMessages++
	} else {
		pt.Messages++
	}
	if observer := pt.World.Observer; observer != nil {
		observer.Sent(pt.Proc.ID, to, *key, cancels, pt.Proc.Now())
	}
}
