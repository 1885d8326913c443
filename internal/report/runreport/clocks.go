package runreport

import (
	"fmt"
	"math"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/units"
)

// timeUnit is that of an axis of machine time.
type timeUnit struct {
	name string
	size units.Duration
}

func unitFor(longest units.Duration) timeUnit {
	for _, u := range []timeUnit{{"s", units.Second}, {"ms", units.Millisecond}, {"µs", units.Microsecond}} {
		if longest >= 2*u.size {
			return u
		}
	}
	return timeUnit{"ns", units.Nanosecond}
}

func (u timeUnit) axis() chart.Axis { return chart.Axis{Label: "Machine time (" + u.name + ")"} }

func (u timeUnit) series(name string, c curve, style chart.Style) chart.Series {
	s := chart.Series{Name: name, Style: style}
	for _, p := range c {
		s.X, s.Y = append(s.X, float64(p.at)/float64(u.size)), append(s.Y, p.value)
	}
	return s
}

// clockSeries gives a processor the same colour in every chart.
func (w *Watcher) clockSeries(id int, c curve, unit timeUnit, style chart.Style) chart.Series {
	rank := 0
	for i := range id {
		if w.procs[i].drawn {
			rank++
		}
	}
	s := unit.series(fmt.Sprintf("processor %d", id), c, style)
	s.Colour = chart.Colour(rank)
	return s
}

func (w *Watcher) clockSection(r *experiment.Result) []page.Block {
	unit := unitFor(r.Timing.Elapsed)
	lines := chart.Lines{X: unit.axis(), Y: chart.Axis{Label: "Simulated time", Zero: true}}
	for id := range w.procs {
		if p := &w.procs[id]; p.drawn {
			lines.Series = append(lines.Series, w.clockSeries(id, p.clock.curve(), unit, chart.ThinLine))
		}
	}
	blocks := []page.Block{page.Heading("Progress")}
	if r.Procs == 1 {
		lines.Series[0].Name, lines.Series[0].Style = "", chart.Line
		blocks = append(blocks, page.Figure{Chart: lines, Name: "clocks", Caption: "The time of the event being handled."})
	} else {
		caption := "A local clock is the time of the event being handled. All events before GVT are committed on every processor."
		if len(lines.Series) < r.Procs {
			caption += fmt.Sprintf(" The clocks are those of %d evenly spaced processors.", len(lines.Series))
		}
		gvt := unit.series("GVT", w.gvt(r.Timing.Elapsed), chart.Line)
		gvt.Colour, gvt.Dashed = chart.Black, true
		lines.Series = append(lines.Series, gvt)
		blocks = append(append(blocks, page.Figure{Chart: lines, Name: "clocks", Caption: caption}), w.closeUpFigure()...)
	}
	if r.RolledBack > 0 {
		undone := unit.series("", w.undoneRate(r.Timing.Elapsed), chart.Line)
		undone.Colour = chart.AccountColour("wasted_work")
		blocks = append(blocks, page.Figure{Name: "rollbacks", Caption: "When work was rolled back, on all processors together.", Chart: chart.Lines{
			X: unit.axis(), Y: chart.Axis{Label: "Events undone per second", Zero: true}, Series: []chart.Series{undone},
		}})
	}
	return blocks
}

// intervalEnds divides a run into at most n parts, and returns their ends. Each is also
// the end of a bucket in every envelope, where a rising value is known exactly.
func intervalEnds(elapsed units.Duration, n units.Duration) (ends []units.Duration) {
	width := units.Duration(1)
	for elapsed/width >= n {
		width *= 2
	}
	for end := width; end <= elapsed; end += width {
		ends = append(ends, end)
	}
	return append(ends, elapsed+1)
}

// gvt returns the time until which all processors have committed.
func (w *Watcher) gvt(elapsed units.Duration) curve {
	gvt := curve{{}}
	for _, end := range intervalEnds(elapsed, mostBuckets) {
		gvt = append(gvt, point{end - 1, math.Inf(1)})
	}
	for id := range w.procs {
		committedUntil := w.procs[id].committedUntil.curve()
		for i := range gvt {
			gvt[i].value = min(gvt[i].value, committedUntil.before(gvt[i].at+1))
		}
	}
	return gvt
}

// undoneRate returns steps, the area under which is the number of events undone.
func (w *Watcher) undoneRate(elapsed units.Duration) (rate curve) {
	ends := intervalEnds(elapsed, mostBuckets/4)
	if len(ends) > 1 {
		ends = append(ends[:len(ends)-2], elapsed+1) // a very short last interval would have a noisy rate
	}
	totals := make([]float64, len(ends))
	for id := range w.procs {
		undone := w.procs[id].undone.curve()
		for i, end := range ends {
			totals[i] += undone.before(end)
		}
	}
	var previous point
	for i, end := range ends {
		perSecond := (totals[i] - previous.value) / (end - previous.at).Seconds()
		rate = append(rate, point{previous.at, perSecond}, point{end, perSecond})
		previous = point{end, totals[i]}
	}
	return rate
}
