// Package timeline records what each processor does during part of a run, and
// writes it in the Chrome trace format, which Perfetto opens.
package timeline

import (
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// DefaultLimit gives a file that Perfetto loads in a moment.
const DefaultLimit = 100_000

// Recorder is a kernel.Observer that keeps the earliest marks of a window. It
// never holds much more than twice its limit, however long the run.
type Recorder struct {
	window Window
	limit  int
	tracks []track

	until    atomic.Int64 // the window's end, or earlier once the limit has cut it
	held     atomic.Int64 // marks in all tracks
	trimming sync.Mutex
}

type kind uint8

const (
	handled kind = iota
	rollback
	message
	antiMessage
	gvtReport
)

// mark is one thing that a processor did.
type mark struct {
	kind      kind
	at, until units.Duration
	key       event.Key // for gvtReport, only the time
	lp        event.LP
	to        int // the processor that a message goes to
	events    int // that a rollback undid
	// undoneBy is zero for work that was not undone. Otherwise it is the index of the
	// rollback's mark, which is past the last if that fell outside the window.
	undoneBy int
}

// track is the marks of one processor, in order of time.
type track struct {
	mutex     sync.Mutex // only trim contends for it
	marks     []mark
	notUndone map[event.Key]int // the handled marks that are not undone

	// Only the processor's own thread uses these during the run.
	undoing          int // events undone since it last reported a time
	committedUntil   event.Time
	committedAtStart event.Time // as the window opens
	_                [128]byte  // keeps threads off each other's cache lines
}

// NewRecorder returns a recorder that keeps at most limit slices, messages and GVT values.
func NewRecorder(procs int, window Window, limit int) *Recorder {
	r := &Recorder{window: window, limit: limit, tracks: make([]track, procs)}
	r.until.Store(int64(window.Until))
	for i := range r.tracks {
		r.tracks[i].notUndone = map[event.Key]int{}
	}
	return r
}

// Handled records a slice.
func (r *Recorder) Handled(proc int, key event.Key, lp event.LP, from, until units.Duration) {
	r.add(proc, mark{kind: handled, at: from, until: until, key: key, lp: lp})
}

// Undone changes a slice, even if the window has closed since.
func (r *Recorder) Undone(proc int, key event.Key) {
	t := &r.tracks[proc]
	t.undoing++
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if i, ok := t.notUndone[key]; ok {
		t.marks[i].undoneBy = len(t.marks)
		delete(t.notUndone, key)
	}
}

// Sent records the start of an arrow.
func (r *Recorder) Sent(from, to int, key event.Key, cancels bool, at units.Duration) {
	m := mark{kind: message, at: at, key: key, to: to}
	if cancels {
		m.kind = antiMessage
	}
	r.add(from, m)
}

// Settled records one processor's part of GVT.
func (r *Recorder) Settled(proc int, committedUntil event.Time, at units.Duration) {
	t := &r.tracks[proc]
	if committedUntil <= t.committedUntil {
		r.endRollback(t, at)
		return
	}
	if t.committedUntil = committedUntil; at < r.window.From {
		t.committedAtStart = committedUntil
	}
	r.add(proc, mark{kind: gvtReport, at: at, key: event.Key{Time: committedUntil}})
}

func (r *Recorder) add(proc int, m mark) {
	t := &r.tracks[proc]
	r.endRollback(t, m.at)
	r.keep(t, m)
}

// endRollback dates a rollback, which is reported without a time, by what follows it.
func (r *Recorder) endRollback(t *track, at units.Duration) {
	if t.undoing > 0 {
		r.keep(t, mark{kind: rollback, at: at, events: t.undoing})
		t.undoing = 0
	}
}

func (r *Recorder) end() units.Duration { return units.Duration(r.until.Load()) }

func (r *Recorder) keep(t *track, m mark) {
	if m.at < r.window.From || m.at >= r.end() {
		return
	}
	t.mutex.Lock()
	if m.kind == handled {
		t.notUndone[m.key] = len(t.marks)
	}
	t.marks = append(t.marks, m)
	t.mutex.Unlock()
	if r.held.Add(1)/2 >= int64(r.limit) {
		r.trim()
	}
}

// trim ends the window where the limit is reached. Refusing marks once there are
// enough would not do: one processor can report long before another that is behind it.
func (r *Recorder) trim() {
	r.trimming.Lock()
	defer r.trimming.Unlock()
	var times []units.Duration
	r.eachTrack(func(t *track) {
		for i := range t.marks {
			times = append(times, t.marks[i].at)
		}
	})
	if len(times) > r.limit {
		slices.Sort(times)
		r.until.Store(int64(min(times[r.limit], r.end())))
	}
	r.eachTrack(func(t *track) {
		kept := sort.Search(len(t.marks), func(i int) bool { return t.marks[i].at >= r.end() })
		if kept == len(t.marks) {
			return
		}
		r.held.Add(int64(kept - len(t.marks)))
		// Fresh storage, or each track would keep the most room that it ever needed.
		t.marks, t.notUndone = slices.Clone(t.marks[:kept]), map[event.Key]int{}
		for i, m := range t.marks {
			if m.kind == handled && m.undoneBy == 0 {
				t.notUndone[m.key] = i
			}
		}
	})
}

func (r *Recorder) eachTrack(visit func(*track)) {
	for i := range r.tracks {
		t := &r.tracks[i]
		t.mutex.Lock()
		visit(t)
		t.mutex.Unlock()
	}
}
