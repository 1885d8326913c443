package kernel

import (
	"time"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/copyable"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

// relay gathers what a process has committed, and sends it off with how far the process has come.
type relay[M any] struct {
	tell     func(report []byte)
	messages copyable.Layout[M]
	quiet    bool
	head     reportHead
	events   []byte
}

// A report is a head, and then for each event an entry and its outputs.
type (
	reportHead struct {
		proc                 int
		horizon              event.Key
		time                 event.Time
		committed, processed int64
	}
	reportEntry struct {
		Committed
		outputs int
		atStart bool
	}
)

func rawBytes[T reportHead | reportEntry](value *T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(value)), unsafe.Sizeof(*value))
}

func (r *relay[M]) add(e *committed[M]) {
	if r.quiet {
		e.outputs = nil
	}
	r.events = append(r.events, rawBytes(&reportEntry{e.Committed, len(e.outputs), e.atStart})...)
	for i := range e.outputs {
		r.events = r.messages.Encode(r.events, &e.outputs[i])
	}
}

// settle sends a report if that is large, or the last.
func (r *relay[M]) settle(proc int, horizon event.Key, events []committed[M]) {
	const full = 30 << 10
	for i := range events {
		r.add(&events[i])
	}
	if r.head.proc, r.head.horizon = proc, horizon; len(r.events) >= full || horizon == event.Last {
		r.send()
	}
}

func (r *relay[M]) send() {
	r.tell(append(rawBytes(&r.head), r.events...))
	r.events = r.events[:0]
}

// Follower is where the reports of a run on several processes come together. It calls the model's
// Output and the job's Record, in the order of events, and keeps the job's Progress.
type Follower interface {
	Take(report []byte) error
}

type follower[M any] struct {
	progress *Progress
	gauges   []*gauge
	messages copyable.Layout[M]
	merger   *merger[M]
}

// Follow returns the follower of a job, whose Machine is elsewhere.
func Follow[S, M any](model *sim.Model[S, M], job Job, procs int) Follower {
	f := &follower[M]{progress: job.Progress, merger: newMerger(job, procs, model.Output)}
	_, f.messages, _ = copyable.Layouts[S, M]() // if that fails, so do the processes, and report nothing
	for range procs {
		f.gauges = append(f.gauges, &gauge{})
	}
	f.progress.update(func() { f.progress.latest.End = job.End })
	return f
}

func (f *follower[M]) Take(report []byte) error {
	var head reportHead
	var events []committed[M]
	for report = report[copy(rawBytes(&head), report):]; len(report) > 0; {
		var entry reportEntry
		report = report[copy(rawBytes(&entry), report):]
		e := committed[M]{entry.Committed, make([]M, entry.outputs), entry.atStart}
		for i := range e.outputs {
			report = f.messages.Decode(report, &e.outputs[i])
		}
		events = append(events, e)
	}
	p, g := f.progress, f.gauges[head.proc]
	p.update(func() {
		if !p.latest.Running {
			p.latest.Running, p.began, p.gauges = true, time.Now(), f.gauges
		}
		g.time, g.committed, g.processed, p.latest.Elapsed = head.time, head.committed, head.processed, time.Since(p.began)
	})
	return f.merger.accept(head.proc, head.horizon, events)
}
