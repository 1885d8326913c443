package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
)

// report returns this processor's part in a GVT round.
func (w *worker[S, M]) report() gvt.Report {
	activity := w.part.Processed + w.part.RolledBack + w.part.AntiMessages + int64(w.buffers.resident)<<32
	r := gvt.Report{
		Min:       w.next(),
		Active:    activity != w.shortage.activity,
		Buffers:   int64(w.buffers.resident),
		NetEvents: w.part.Processed - w.part.RolledBack,

		Speculative: int64(w.history.live),
	}
	if w.lazy != nil {
		r.Speculative += int64(w.lazy.holders)
	}
	r.Starved = w.shortage.starving && w.shortage.starved == r.Min
	w.shortage.activity = activity
	if stop, stopped := w.part.HasStopped(); stopped {
		r.Min, r.Stopped, r.Starved = stop, true, false
	}
	return r
}

// advance acts on a new GVT.
func (w *worker[S, M]) advance(v *gvt.Round) {
	w.p.Do(platform.OpRound)
	stuck := v.Min == w.gvt
	if w.gvt = v.Min; v.Stopped {
		w.undoBeyond(&v.Min)
		w.gvt = v.Min.JustAfter()
	}
	w.part.FinalBefore = w.gvt.Time
	if w.p.ID == 0 {
		w.part.GVTRounds++
	}
	w.part.PeakBuffers = max(w.part.PeakBuffers, int64(w.buffers.resident))
	w.collectFossils()
	w.part.Settle(w.gvt)
	if w.gvt.Time >= w.engine.world.End || v.Stopped {
		return
	}
	w.unblock()
	if w.schedule != nil {
		w.schedule.noteRound(stuck)
	}
	w.tuning.observe(v, len(w.engine.world.Parts), w.p.ShortestInterval())
	w.relieveShortage(v, stuck)
	w.adjustThrottle()
}

// collectFossils commits the events before GVT, and frees all that they held. It
// stops where the rest of the log is in time order and too late, so a processor
// that is far ahead does not pass over the same records at every round.
func (w *worker[S, M]) collectFossils() {
	h, seen, kept, horizon := &w.history, 0, 0, w.gvt.Time
	disorder, latest := 0, event.First.Time
	for ; seen < len(h.log); seen++ {
		const ahead = 8
		soon, later := h.log[min(seen+ahead, len(h.log)-1)], h.log[min(seen+2*ahead, len(h.log)-1)]
		prefetch.Lines(later, prefetch.SecondLine(later), soon.event, soon.oneSent[0].event)
		r := h.log[seen]
		w.p.Read(r.addr, recordHeader)
		switch {
		case r.event == nil:
			h.release(r)
			continue
		case r.time < horizon || r.time == horizon && r.event.Key.Before(&w.gvt):
			w.commit(r)
			continue
		}
		if r.time < latest {
			disorder = kept
		}
		h.log[kept], latest = r, r.time
		if kept++; seen >= h.disorder && r.time > horizon {
			seen++
			break
		}
	}
	w.p.Repeat(platform.OpCommit, seen)
	h.log, h.disorder = h.log[:kept+copy(h.log[kept:], h.log[seen:])], disorder
	if len(h.log) > 0 {
		h.latest = h.log[len(h.log)-1].time
	}
}

func (w *worker[S, M]) commit(r *record[S, M]) {
	e := r.event
	w.units[w.unitIndex(r.index)].depth--
	w.history.live--
	w.part.Leave(len(r.sent) - 1)
	if r.counts {
		if w.part.Commit(&e.Key, e.LP); w.ranking != nil {
			w.ranking.committed(int(w.unitIndex(r.index)))
		}
		if w.part.Listening() {
			w.part.Publish(&e.Key, e.LP, r.extra.effects)
		}
	}
	if w.saver != nil {
		w.saver.commit(r)
	}
	if !w.engine.direct {
		w.transport.commit(r)
	}
	w.buffers.free(e)
	w.history.release(r)
}
