package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// worker is Time Warp on one processor.
type worker[S, M any] struct {
	_         [128]byte               // keeps other threads' data off these cache lines
	part      *kernel.Partition[S, M] // embedding it would compile all its methods once more
	engine    *engine[S, M]
	p         *platform.Proc
	homes     []kernel.Home
	router    kernel.Router
	pending   eventq.Queue[body[S, M]]
	units     []unit[S, M]
	unitsAddr platform.Addr // zero unless they are too many to stay in the cache
	perUnit   int32         // LPs
	history   history[S, M]
	buffers   buffers[S, M]
	throttle  throttle

	agent   *gvt.Agent
	gvt     event.Key
	running *record[S, M] // set while a handler runs

	transport transport[S, M]
	saver     saver[S, M]       // nil if copying the LP into its record is all it takes
	schedule  *schedule[S, M]   // nil for lowest timestamp first
	ranking   ranking           // nil unless the scheduler is one
	elastic   *elastic          // nil unless optimism is eta or reta
	lazy      *lazyCancel[S, M] // nil for aggressive cancellation
	tuning    tuning

	toCancel []sent[S, M]    // messages to cancel
	deferred []*buffer[S, M] // events of blocked units: GTW's I/O queue
	late     lateStragglers[S, M]
	heldBy   *kernel.Limit // what has sent it to a blocking round early, if anything
	shortage shortage
	watch    watch
	_        [128]byte
}

func newWorker[S, M any](en *engine[S, M], part *kernel.Partition[S, M]) *worker[S, M] {
	w := &worker[S, M]{part: part, engine: en, p: part.Proc, homes: en.world.Homes, router: en.world.Router, agent: en.agents[part.Proc.ID], gvt: event.First}
	w.tuning.start.Min.Time = en.world.Begin()
	w.p.NoteHot(prefetch.Of(w))
	w.p.NoteHot(prefetch.Of(w.agent))
	w.initUnits()
	w.p.NoteHot(prefetch.Items(w.units))
	if w.schedule = newSchedule(w); w.schedule != nil {
		w.pending.Set = w.schedule
	} else {
		w.pending = kernel.NewQueue[body[S, M]](en.Queue, part)
	}
	if en.Cancellation == "lazy" {
		w.lazy = &lazyCancel[S, M]{}
	}
	w.late.wait = en.Stragglers != nil && *en.Stragglers == "next_batch"
	w.transport = en.connect(w)
	w.saver = newSaver(w)
	w.elastic = newElastic(en.elasticNet, w.p, &w.tuning)
	w.initHistory()
	w.initThrottle()
	w.buffers.init(en.store, w.p, w.throttle.most)
	w.watch.ready = w.hasNews
	part.KeepUndo()
	part.Leave(len(part.First))
	for i := range part.First {
		w.sendLocally(&part.First[i])
	}
	return w
}

// loop is the event loop. The order of its steps is what gvt.Agent requires.
func (w *worker[S, M]) loop() {
	for {
		w.p.StopIfAsked()
		round, due := w.agent.Look()
		w.transport.receive()
		blocks := w.agent.Blocking != nil && (due || w.meetsEarly())
		if w.late.wait {
			w.admitLate()
		}
		if blocks {
			round, due = w.meet(), false
		}
		if round != nil {
			if w.advance(round); w.gvt.Time >= w.engine.world.End || round.Stopped {
				return
			}
		}
		w.flush()
		if due {
			w.agent.Report(w.report())
		}
		ran, obstacle := w.runBatch()
		if w.flush(); w.ranking != nil {
			w.ranking.exchange()
		}
		w.showClock()
		if ran == 0 && obstacle != none {
			w.stall(obstacle)
		} else if w.wantsGVT() {
			w.agent.Request()
		}
	}
}

func (w *worker[S, M]) flush() {
	w.transport.flush()
	w.buffers.settle()
	if w.elastic != nil {
		w.elastic.exchange(w.next().Time)
	}
}

// runBatch handles events until the batch is full or something is in the way.
func (w *worker[S, M]) runBatch() (ran int, _ obstacle) {
	if _, stopped := w.part.HasStopped(); stopped {
		return 0, runStopped
	}
	defer w.recoverSpeculation()
	w.p.Do(platform.OpBatch)
	size, workLimit := kernel.Batch(w.p, w.engine.Batch, w.pending.Len())
	for ran < size && workLimit >= 0 {
		w.p.Do(platform.OpLoop)
		e := w.pending.Min()
		if e == nil || e.Key.Time >= w.engine.world.End {
			return ran, noEvent
		}
		if w.schedule != nil && w.history.live < w.throttle.allowed {
			e = eventq.Of[body[S, M]](w.schedule.choose(&e.Header))
		}
		index := w.homes[e.LP].Index
		at := w.unitIndex(index)
		u := &w.units[at]
		if w.unitsAddr != 0 {
			w.p.Write(w.unitsAddr+platform.Addr(at)*unitSize, unitSize)
		}
		if e.Key.Time <= u.time && w.rollBackFor(e, u) {
			continue
		}
		if (e.Key.Time >= w.throttle.limit || w.history.live >= w.throttle.allowed || w.elastic != nil) && !w.isSafe(e) {
			if obstacle := w.holdBack(e, ran); obstacle != none {
				return ran, obstacle
			}
		}
		if (e.Body.irrevocable || u.blocker != nil) && w.divert(e, u) {
			continue
		}
		took, obstacle := w.execute(e, int(index), u)
		if obstacle == mayStop || obstacle == runStopped {
			return ran, none
		} else if obstacle != none {
			return ran, obstacle
		}
		ran++
		workLimit -= took
	}
	return ran, none
}

// isSafe reports whether nothing can precede or cancel e any more. No throttle
// holds such an event back, which is why every variant makes progress.
func (w *worker[S, M]) isSafe(e *buffer[S, M]) bool { return !w.gvt.Before(&e.Key) }

// execute handles e, the chosen event, unless its messages find no buffers, or it would stop the run too soon.
func (w *worker[S, M]) execute(e *buffer[S, M], index int, u *unit[S, M]) (took units.Duration, _ obstacle) {
	w.pending.Pop()
	w.p.Write(e.Addr, w.engine.world.EventSize)
	r := w.history.begin(w.p, e, index)
	if w.saver == nil {
		w.copyLP(r)
	} else {
		w.saver.save(r, u)
	}
	w.running = r
	r.counts = w.part.Call(index, &e.Key, e.LP, &e.Body.message)
	w.running = nil
	if w.saver != nil {
		w.saver.handled(r)
	}
	if w.buffers.limited && !w.affords(e) {
		w.abandon(r)
		w.pending.Push(e)
		return 0, noBuffers
	}
	outcome := none
	if r.counts && w.part.Frame.Stopped {
		if outcome = w.stop(r, u); outcome == mayStop {
			return 0, outcome
		}
	}
	if r.counts {
		r.work = w.part.Perform(index)
		if w.schedule != nil {
			w.schedule.learn(r)
		}
		if w.part.Listening() {
			r.more().effects = w.part.Effects()
		}
	}
	w.history.append(r, u)
	if e.Body.held != nil {
		w.lazy.resend(w, r)
		return r.work, outcome
	}
	for i := range w.part.Frame.Sends {
		r.sent = append(r.sent, w.send(&w.part.Frame.Sends[i]))
	}
	return r.work, outcome
}

// send delivers a message. One for this processor bypasses the transport.
func (w *worker[S, M]) send(s *event.Send[M]) sent[S, M] {
	to := w.router.ProcOf(s.To)
	if w.p.Branch(platform.SiteRemote, int(to) != w.p.ID); int(to) == w.p.ID {
		return sent[S, M]{w.sendLocally(s), to}
	}
	w.part.NoteSent(int(to), &s.Key, false)
	if w.part.NotePayload(&s.Message); w.part.PayloadLoad() > w.throttle.payloadLimit {
		w.holdPayloads()
	}
	if w.elastic != nil {
		w.elastic.sent(int(to), s.Key.Time)
	}
	return sent[S, M]{w.transport.send(int(to), s), to}
}

func (w *worker[S, M]) sendLocally(s *event.Send[M]) *buffer[S, M] {
	e := w.buffers.fill(w.p.ID, s)
	if w.buffers.resident++; !w.late.wait || !w.putOff(e, false) {
		w.pending.Push(e)
	}
	return e
}

// accept files an event from another processor. A straggler rolls its unit back
// at once, so that the cancellations leave before the error spreads further.
func (w *worker[S, M]) accept(e *buffer[S, M]) {
	if w.buffers.resident++; w.ranking != nil {
		w.ranking.arrived(w.schedule.unitOf(e.LP), e.Key.Time)
	}
	if w.elastic != nil {
		w.elastic.received(int(e.Body.from))
	}
	if w.late.wait && w.putOff(e, true) {
		return
	}
	w.pending.Push(e)
	if u := w.unitOf(e); e.Key.Time <= u.time {
		w.rollBackFor(e, u)
	}
}

// next returns the first key among the events that this processor has yet to handle.
func (w *worker[S, M]) next() event.Key {
	key := event.Last
	if e := w.pending.Min(); e != nil {
		key = e.Key
	}
	for _, e := range w.deferred {
		key.Lower(&e.Key)
	}
	if w.late.wait {
		w.late.cover(&key)
	}
	return key
}
