package tw

import (
	"github.com/twemu/twemu/internal/gvt"
	"github.com/twemu/twemu/internal/platform"
)

// report returns this processor's part in a GVT round.
func (w *worker[S, M]) report() gvt.Report {
	activity := w.Processed + w.RolledBack + w.AntiMessages + int64(w.buffers.resident)<<32
	r := gvt.Report{
		Min:      w.next(),
		Active:   activity != w.shortage.activity,
		Buffers:  int64(w.buffers.resident),
		Standing: w.Processed - w.RolledBack,

		Speculative: int64(w.history.live),
	}
	if w.lazy != nil {
		r.Speculative += int64(w.lazy.holders)
	}
	r.Starved = w.shortage.starving && w.shortage.starved == r.Min
	w.shortage.activity = activity
	return r
}

// advance acts on a new GVT.
func (w *worker[S, M]) advance(v *gvt.Verdict) {
	stuck := v.Min == w.gvt
	w.gvt = v.Min
	if w.p.ID == 0 {
		w.GVTRounds++
	}
	w.PeakBuffers = max(w.PeakBuffers, int64(w.buffers.resident))
	w.collectFossils()
	w.Settle(w.gvt)
	if w.gvt.Time >= w.engine.End {
		return
	}
	w.unblock()
	w.tuning.observe(v, len(w.engine.Parts))
	w.relieveShortage(v, stuck)
	w.adjustThrottle()
}

// collectFossils commits the events before GVT, and frees all that they held.
func (w *worker[S, M]) collectFossils() {
	h, kept, horizon := &w.history, 0, w.gvt.Time
	w.p.Repeat(platform.OpCommit, len(h.log))
	for _, r := range h.log {
		w.p.Read(r.addr, recordHeader)
		switch {
		case r.event == nil:
			h.release(r)
		case r.time < horizon || r.time == horizon && r.event.Key.Before(&w.gvt):
			w.commit(r)
		default:
			h.log[kept] = r
			kept++
		}
	}
	h.log, h.live = h.log[:kept], kept
}

func (w *worker[S, M]) commit(r *record[S, M]) {
	e := r.event
	w.units[r.index&w.unitMask].depth--
	if r.counts {
		w.Commit(&e.Key, e.LP)
		if w.Listening() {
			w.Publish(&e.Key, e.LP, r.extra.effects)
		}
	}
	if w.saver != nil {
		w.saver.commit(r)
	}
	if w.engine.clocks == nil {
		w.transport.commit(r)
	}
	w.buffers.free(e)
	w.history.release(r)
}
