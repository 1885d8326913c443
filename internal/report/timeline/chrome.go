package timeline

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

// entry is an element of traceEvents.
type entry struct {
	Phase    string         `json:"ph"`
	Name     string         `json:"name"`
	Category string         `json:"cat,omitempty"`
	Process  int            `json:"pid"`
	Thread   int            `json:"tid"`
	Time     float64        `json:"ts"`
	Duration float64        `json:"dur,omitempty"`
	Colour   string         `json:"cname,omitempty"`
	Flow     int            `json:"id,omitempty"`
	Binding  string         `json:"bp,omitempty"`
	Scope    string         `json:"s,omitempty"`
	Args     map[string]any `json:"args,omitempty"`
}

// Perfetto takes thread 0 for the idle task, and sets apart one that has the number of its process.
const process, firstThread = 1, 2

// span is where a slice is drawn, in Perfetto's resolution of whole nanoseconds.
type span struct{ from, until int64 }

// shortest leaves a moment strictly inside each slice, at which an arrow can bind to no other.
const shortest = 2

func nanoseconds(d units.Duration) int64     { return int64(d / units.Nanosecond) }
func microseconds(nanoseconds int64) float64 { return float64(nanoseconds) / 1000 }

// Write writes the trace, once the run is over. It returns a note if the trace
// lacks something that the window asked for.
func (r *Recorder) Write(w io.Writer, title string) (note string, err error) {
	r.trim()
	out, separator := bufio.NewWriter(w), `{"displayTimeUnit":"ns","traceEvents":[`+"\n"
	emit := func(proc int, e entry) {
		e.Process, e.Thread = process, firstThread+proc
		text, failure := json.Marshal(e)
		err = cmp.Or(err, failure)
		_, _ = out.Write(append([]byte(separator), text...)) // Flush reports a failure.
		separator = ",\n"
	}
	emit(0, entry{Phase: "M", Name: "process_name", Args: map[string]any{"name": title}})
	spans := make([][]span, len(r.tracks))
	for proc := range r.tracks {
		emit(proc, entry{Phase: "M", Name: "thread_name", Args: map[string]any{"name": fmt.Sprintf("processor %d", proc)}})
		emit(proc, entry{Phase: "M", Name: "thread_sort_index", Args: map[string]any{"sort_index": proc}})
		spans[proc] = r.tracks[proc].writeSlices(proc, emit)
	}
	for i, a := range r.arrows() {
		name := "message"
		if a.cancels {
			name = "anti-message"
		}
		inside := func(p markRef) float64 { return microseconds(spans[p.proc][p.index].from + shortest/2) }
		emit(a.from.proc, entry{Phase: "s", Name: name, Category: name, Flow: i + 1, Time: inside(a.from)})
		emit(a.to.proc, entry{Phase: "f", Name: name, Category: name, Flow: i + 1, Time: inside(a.to), Binding: "e"})
	}
	r.writeGVT(emit)
	if note = r.note(); r.end() < r.window.Until {
		emit(0, entry{Phase: "i", Scope: "g", Name: "timeline cut here", Time: microseconds(nanoseconds(r.end())), Args: map[string]any{"note": note}})
	}
	_, _ = out.WriteString("\n]}\n")
	return note, cmp.Or(err, out.Flush())
}

func (r *Recorder) note() string {
	if r.end() < r.window.Until {
		return fmt.Sprintf("the timeline stops at %s of machine time, at its limit of %s slices, messages and GVT values",
			display.Seconds(r.end().Seconds()), display.Count(int64(r.limit)))
	}
	for i := range r.tracks {
		if slices.ContainsFunc(r.tracks[i].marks, func(m mark) bool { return m.kind == handled }) {
			return ""
		}
	}
	return "no event begins in the timeline's window"
}

// writeSlices returns the span of each mark that is a slice. No two overlap.
func (t *track) writeSlices(proc int, emit func(int, entry)) []span {
	spans := make([]span, len(t.marks))
	var free int64
	for i, m := range t.marks {
		e, isSlice := m.slice()
		if !isSlice {
			continue
		}
		from := max(nanoseconds(m.at), free)
		free = max(nanoseconds(m.until), from+shortest)
		spans[i] = span{from, free}
		e.Phase, e.Time, e.Duration = "X", microseconds(from), microseconds(free-from)
		emit(proc, e)
	}
	return spans
}

// slice names a mark. Perfetto colours a slice by a hash of its name without the digits,
// and these names come out blue if committed and red if undone. Other viewers go by cname.
func (m mark) slice() (e entry, isSlice bool) {
	switch {
	case m.kind == handled && m.undoneBy == 0:
		e = entry{Name: fmt.Sprintf("LP %d committed", m.lp), Category: "committed", Colour: "good"}
	case m.kind == handled:
		e = entry{Name: fmt.Sprintf("LP %d undone", m.lp), Category: "undone", Colour: "terrible"}
	case m.kind == rollback:
		return entry{Name: "rollback", Category: "rollback", Colour: "bad", Args: map[string]any{"events": m.events}}, true
	case m.kind == antiMessage:
		return entry{Name: "anti-message", Category: "rollback", Colour: "black", Args: map[string]any{"to": m.to, "time": m.key.Time}}, true
	default:
		return e, false
	}
	e.Args = map[string]any{"lp": m.lp, "time": m.key.Time}
	return e, true
}

// writeGVT writes a counter of the time before which every processor has committed its events.
func (r *Recorder) writeGVT(emit func(int, entry)) {
	type report struct {
		proc           int
		at             units.Duration
		committedUntil event.Time
	}
	var reports []report
	horizons := make([]event.Time, len(r.tracks))
	for proc := range r.tracks {
		horizons[proc] = r.tracks[proc].committedAtStart
		for _, m := range r.tracks[proc].marks {
			if m.kind == gvtReport {
				reports = append(reports, report{proc, m.at, m.key.Time})
			}
		}
	}
	slices.SortStableFunc(reports, func(a, b report) int { return cmp.Compare(a.at, b.at) })
	gvt := event.First.Time
	advance := func(at units.Duration) {
		if least := slices.Min(horizons); least > gvt && least < event.Forever {
			gvt = least
			emit(0, entry{Phase: "C", Name: "GVT", Time: microseconds(nanoseconds(at)), Args: map[string]any{"time": gvt}})
		}
	}
	advance(r.window.From)
	for _, next := range reports {
		horizons[next.proc] = next.committedUntil
		advance(next.at)
	}
}
