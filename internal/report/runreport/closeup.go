package runreport

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/units"
)

const closeUpEvents = 80

// closeUpSample is every event that one processor handles for a short while. Over a
// whole run, a single rollback is too small to see.
type closeUpSample struct {
	from   units.Duration
	events []handledEvent
}

type handledEvent struct {
	point
	key    event.Key
	undone bool
}

// add starts afresh if from has moved, and drops the event if it is early or there is no room.
func (s *closeUpSample) add(from units.Duration, p point, key event.Key) {
	if from != s.from {
		s.from, s.events = from, s.events[:0]
	}
	if p.at >= from && len(s.events) < closeUpEvents {
		s.events = append(s.events, handledEvent{point: p, key: key})
	}
}

func (s *closeUpSample) undo(key event.Key) {
	for i := range slices.Backward(s.events) {
		if s.events[i].key == key {
			s.events[i].undone = true
			return
		}
	}
}

// closeUpFigure draws a few clocks, for as long as all their samples last. It returns nothing if they are empty.
func (w *Watcher) closeUpFigure() []page.Block {
	const mostCurves = 4
	from, until := units.Duration(w.closeUp.Load()), platform.Never
	var shown []int
	var last units.Duration
	for id := range w.procs {
		if s := &w.procs[id].close; s.from == from && len(s.events) > 0 && len(shown) < mostCurves {
			shown, last = append(shown, id), max(last, s.events[len(s.events)-1].at)
			if len(s.events) == closeUpEvents {
				until = min(until, s.events[closeUpEvents-1].at)
			}
		}
	}
	if len(shown) == 0 {
		return nil
	}
	unit := unitFor(min(last, until))
	lines := chart.Lines{X: unit.axis(), Y: chart.Axis{Label: "Simulated time"}}
	var undone curve
	for _, id := range shown {
		var clock curve
		for _, e := range w.procs[id].close.events {
			if e.at <= until {
				if clock = append(clock, e.point); e.undone {
					undone = append(undone, e.point)
				}
			}
		}
		lines.Series = append(lines.Series, w.clockSeries(id, clock, unit, chart.Line))
	}
	caption := "A close-up of a few clocks, event by event. A clock falls when its processor rolls back, or turns to an LP that is behind."
	if len(undone) > 0 {
		marks := unit.series("undone later", undone, chart.Dots)
		marks.Colour = chart.Black
		lines.Series = append(lines.Series, marks)
	}
	return []page.Block{page.Figure{Chart: lines, Caption: caption, Name: "close-up"}}
}
