package kernel

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/event"
)

// Progress is how far one run has come. It may be read while the run goes on.
//
// Processors report only when asked, at their next event or Settle. So a run pays one
// load of a processor's own flag for each event, and slow events show as well as fast
// ones. Each reading asks for the next, and is as old as the reading before it.
type Progress struct {
	mutex  sync.Mutex
	latest Reading
	began  time.Time
	gauges []*gauge // by processor; nil unless events are running
}

// Reading is the progress of a run at one moment.
type Reading struct {
	// Started counts the LPs, out of all, whose Start has been called.
	Started, LPs int
	// Running is set once set-up is over. The fields below are zero until then.
	Running bool
	// Time is that of the processor furthest behind. Time Warp may yet roll it back.
	Time, End event.Time
	Committed int64
	// Processed includes events that are undone, or have yet to commit.
	Processed int64
	// Elapsed is the host's time from the end of set-up to the latest report.
	Elapsed time.Duration
}

// Share returns the part of the simulated time that has passed, which is 0 for a run without an end.
func (r Reading) Share() float64 {
	if r.End <= 0 || r.End == event.Forever {
		return 0
	}
	return float64(r.Time / r.End)
}

// gauge is one processor's part in a [Progress].
type gauge struct {
	asked, cancelled atomic.Bool
	settled          event.Time // the latest horizon, which only the processor touches

	// Its latest report, under the mutex of the Progress.
	time                 event.Time
	committed, processed int64
}

// Read returns what the processors last reported. Once the run has ended or been stopped, that is exact.
func (p *Progress) Read() Reading {
	p.mutex.Lock()
	p.sumUp()
	reading, gauges := p.latest, p.gauges
	p.mutex.Unlock()
	for _, g := range gauges {
		g.asked.Store(true)
	}
	return reading
}

// Time returns the simulated time that has been reached.
func (p *Progress) Time() event.Time { return p.Read().Time }

// Share is that of a [Reading].
func (p *Progress) Share() float64 { return p.Read().Share() }

func (p *Progress) sumUp() {
	if p.gauges == nil {
		return
	}
	r := &p.latest
	slowest := r.End
	r.Committed, r.Processed = 0, 0
	for _, g := range p.gauges {
		slowest, r.Committed, r.Processed = min(slowest, g.time), r.Committed+g.committed, r.Processed+g.processed
	}
	if slowest < event.Forever {
		r.Time = slowest
	}
}

// update makes a change under the mutex, unless nobody follows the run.
func (p *Progress) update(change func()) {
	if p != nil {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		change()
	}
}

func (p *Progress) noteStarted(started, lps int) {
	p.update(func() { p.latest.Started, p.latest.LPs = started, lps })
}

func (w *World[S, M]) beginProgress() {
	p := w.Progress
	p.update(func() {
		p.latest.Running, p.latest.End, p.began, p.gauges = true, w.End, time.Now(), nil
		for _, part := range w.Parts {
			p.gauges = append(p.gauges, &part.gauge)
		}
	})
}

// interrupt ends the run at each processor's next event. Engines look only between batches, which is late if events are slow.
func (w *World[S, M]) interrupt(cause error) {
	w.Machine.Stop(cause)
	for _, part := range w.Parts {
		part.gauge.cancelled.Store(true)
		part.gauge.asked.Store(true)
	}
}

// answer stops only for interrupt. A run that stops itself must end at the same point whether or not it is being followed.
func (pt *Partition[S, M]) answer() {
	if pt.reportProgress(); pt.gauge.cancelled.Load() {
		pt.Proc.StopIfAsked()
	}
}

func (pt *Partition[S, M]) reportProgress() {
	pt.World.Progress.report(&pt.gauge, pt.Frame.Key.Time, &pt.Counts)
	if r := pt.World.relay; r != nil {
		r.head.proc, r.head.time, r.head.committed, r.head.processed = pt.Proc.ID, max(pt.Frame.Key.Time, pt.gauge.settled), pt.Committed, pt.Processed
		r.send()
	}
}

func (p *Progress) report(g *gauge, now event.Time, counts *Counts) {
	if g.asked.Store(false); g.cancelled.Load() {
		g.asked.Store(true) // so that a Settle cannot swallow the interrupt
	}
	p.update(func() {
		if p.gauges != nil {
			g.time, g.committed, g.processed = max(now, g.settled), counts.Committed, counts.Processed
			p.latest.Elapsed = time.Since(p.began)
		}
	})
}

// endProgress takes the last reading, and lets go of the processors, whose memory the gauges would hold.
func (w *World[S, M]) endProgress() {
	for _, part := range w.Parts {
		w.Progress.report(&part.gauge, part.Frame.Key.Time, &part.Counts)
	}
	p := w.Progress
	p.update(func() {
		p.sumUp()
		p.gauges = nil
	})
}
