package reproduce

import (
	"fmt"
	"math"
	"strings"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/published"
)

// Figure is a published number or claim beside the emulated one.
type Figure struct {
	published.Figure
	Emulated float64
	target
	// Evidence is the values behind a trend, or the range of a number over other set-ups.
	Evidence string
	// Explanation says what accounts for a miss.
	Explanation string
	// Detail marks one of many figures that others sum up. It has no target of its own.
	Detail bool
}

// Trend is the metric of a claim: 1 if it holds, and 0 if not.
const Trend = "trend"

// target is the range in which an emulated figure counts as met.
type target struct {
	low, high float64
	Target    string
}

// A tolerance gives the target for a published value.
type tolerance func(published float64) target

func within(share float64) tolerance {
	return func(v float64) target {
		return target{v * (1 - share), v * (1 + share), fmt.Sprintf("within %g%%", 100*share)}
	}
}

func plusOrMinus(d float64) tolerance {
	return func(v float64) target { return target{v - d, v + d, fmt.Sprintf("within %g", d)} }
}

func between(low, high float64, words string) tolerance {
	return func(float64) target { return target{low, high, words} }
}

func atLeast(low float64) tolerance { return between(low, math.Inf(1), fmt.Sprint("at least ", low)) }

// Missed reports whether the figure is outside its target.
func (f *Figure) Missed() bool { return !f.Detail && !(f.Emulated >= f.low && f.Emulated <= f.high) }

// Verdict is met, missed, or empty for a detail.
func (f *Figure) Verdict() string {
	switch {
	case f.Detail:
		return ""
	case f.Missed():
		return "missed"
	}
	return "met"
}

// Columns are those of [Figure.Row].
var Columns = []string{"case", "metric", "kind", "published", "emulated", "target", "verdict"}

// Row writes the figure for a reader.
func (f *Figure) Row() []string {
	metric, write := display.Label(f.Metric), display.Number
	switch {
	case f.Metric == Trend:
		metric = "yes or no"
		write = func(x float64) string { return map[float64]string{0: "no", 1: "yes"}[x] }
	case isTime(f.Metric):
		write = display.Seconds
	}
	return []string{f.Case, strings.ToLower(metric), string(f.Kind()), write(f.Value), write(f.Emulated), f.Target, f.Verdict()}
}

func (s *Section) published(name, metric string) published.Figure {
	return published.Find(s.name, name, metric)
}

// compare adds a published figure. The explanation, if any, is kept only for a miss.
func (s *Section) compare(name, metric string, emulated float64, allowed tolerance, explanation ...string) {
	s.add(Figure{Figure: s.published(name, metric), Emulated: emulated}, allowed, explanation)
}

// compareDerived adds a figure that is not printed in a paper, but follows from it.
func (s *Section) compareDerived(name, metric string, ideal, emulated float64, allowed tolerance, explanation ...string) {
	s.add(Figure{Figure: s.derived(name, metric, ideal), Emulated: emulated}, allowed, explanation)
}

// trend adds a paper's claim.
func (s *Section) trend(claim string, holds bool, evidence string, explanation ...string) {
	f := Figure{Figure: s.derived(claim, Trend, 1), Evidence: evidence}
	if holds {
		f.Emulated = 1
	}
	s.add(f, between(1, 1, "holds"), explanation)
}

func (s *Section) derived(name, metric string, value float64) published.Figure {
	return published.Figure{Experiment: s.name, Case: name, Metric: metric, Value: value, Role: published.Checked}
}

func (s *Section) add(f Figure, allowed tolerance, explanation []string) {
	if f.target = allowed(f.Value); f.Missed() {
		f.Explanation = strings.Join(explanation, " ")
	}
	s.Figures = append(s.Figures, f)
}
