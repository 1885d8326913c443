package tracefile

import (
	"cmp"
	"encoding/csv"
	"io"
	"slices"
	"strconv"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
)

// Recorder writes the committed events of a run as a trace. An event's id is its
// row, from 1. The file depends on the events alone, not on the keys that broke
// their ties, so recording its replay gives it again.
type Recorder struct {
	out    *csv.Writer
	lpName func(sim.LP) string
	rows   int64

	parents expected
	// tied holds the latest events, which have one time and depth. None of them
	// is another's cause, so they can be written in any order.
	tied     []recorded
	workText map[sim.Work]string
}

type recorded struct {
	kernel.Committed
	parent int64 // 0 for a first event
}

// NewRecorder begins a trace. The caller ends with Close.
func NewRecorder(out io.Writer, lpName func(sim.LP) string) *Recorder {
	r := &Recorder{out: csv.NewWriter(out), lpName: lpName, parents: newExpected(), workText: map[sim.Work]string{{}: ""}}
	_ = r.out.Write(append(slices.Clone(requiredColumns), "work")) // Close reports a failure.
	return r
}

// Record takes the next event, in the order of their keys.
func (r *Recorder) Record(e kernel.Committed) {
	if len(r.tied) > 0 && (e.Key.Time != r.tied[0].Key.Time || e.Key.Depth != r.tied[0].Key.Depth) {
		r.writeTied()
	}
	r.tied = append(r.tied, recorded{e, r.parents.take(e.Key.ID)})
}

// Close writes what is left, and returns the first failure.
func (r *Recorder) Close() error {
	r.writeTied()
	r.out.Flush()
	return cmp.Or(r.out.Error(), r.parents.close())
}

func (r *Recorder) writeTied() {
	// Events that tie here too are siblings, which a replay sends in this same order.
	slices.SortStableFunc(r.tied, func(a, b recorded) int { return cmp.Or(cmp.Compare(a.LP, b.LP), cmp.Compare(a.parent, b.parent)) })
	for _, e := range r.tied {
		r.rows++
		for n := range e.Sends {
			r.parents.put(event.ChildID(e.Key.ID, e.LP, n), r.rows)
		}
		parent := ""
		if e.parent > 0 {
			parent = strconv.FormatInt(e.parent, 10)
		}
		_ = r.out.Write([]string{strconv.FormatInt(r.rows, 10), parent, display.Cell(r.lpName(e.LP)), formatTime(e.Key.Time), r.formatWork(e.Work)})
	}
	r.tied = r.tied[:0]
}

// formatTime returns the fewest digits that read back exactly.
func formatTime(t sim.Time) string {
	if t != 0 && (t < 1e-6 || t >= 1e21) {
		return strconv.FormatFloat(float64(t), 'e', -1, 64)
	}
	return strconv.FormatFloat(float64(t), 'f', -1, 64)
}

func (r *Recorder) formatWork(w sim.Work) string {
	text, known := r.workText[w]
	if !known {
		if text = w.String(); len(r.workText) < mostRemembered {
			r.workText[w] = text
		}
	}
	return text
}
