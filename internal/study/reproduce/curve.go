package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
)

// curve is runs that differ in one setting.
type curve struct {
	name string
	x    []float64
	runs []*run
}

// vary starts a run for each level, which is the argument of the overrides' one verb.
func (s *Section) vary(name string, how method, overrides string, levels []float64) curve {
	c := curve{name: name, x: levels}
	for _, level := range levels {
		c.runs = append(c.runs, s.start(how, overrides, level))
	}
	return c
}

func (c curve) at(level float64) *run { return c.runs[slices.Index(c.x, level)] }

func (c curve) values(metric string) (y []float64) {
	for _, r := range c.runs {
		y = append(y, r.get(metric))
	}
	return y
}

// fastest returns the level with the highest event rate, and that rate.
func (c curve) fastest() (level, rate float64) {
	rates := c.values("event_rate")
	best := max(slices.Index(rates, slices.Max(rates)), 0)
	return c.x[best], rates[best]
}

// gains returns by what share each run is faster than base.
func (c curve) gains(base *run) (gains []float64) {
	for _, r := range c.runs {
		gains = append(gains, r.rate()/base.rate()-1)
	}
	return gains
}

func seriesOf(metric string, curves ...curve) (all []chart.Series) {
	for _, c := range curves {
		all = append(all, chart.Series{Name: c.name, X: c.x, Y: c.values(metric)})
	}
	return all
}

// publishedPoints shows published figures in a chart.
func publishedPoints(x float64, y ...float64) chart.Series {
	return chart.Series{Name: "published", X: slices.Repeat([]float64{x}, len(y)), Y: y, Style: chart.Points, Colour: chart.Black}
}

var (
	rateAxis    = chart.Axis{Label: "committed events per second", Zero: true}
	speedupAxis = chart.Axis{Label: "speedup", Zero: true}
	gainAxis    = chart.Axis{Label: "gain over LTF", Zero: true, Percent: true}
)

func (s *Section) draw(caption string, x, y chart.Axis, series ...chart.Series) {
	if x.Ticks == nil {
		x.Ticks = series[0].X
	}
	s.blocks = append(s.blocks, page.Figure{Chart: chart.Lines{X: x, Y: y, Series: series}, Caption: caption})
}

func last(y []float64) float64 { return y[len(y)-1] }

// evidence lists the values that a trend was judged by.
func evidence(y ...float64) string { return list(y, display.Number) }

func signedShares(y ...float64) string {
	return list(y, func(share float64) string { return fmt.Sprintf("%+.1f%%", 100*share) })
}

func list(y []float64, write func(float64) string) string {
	var words []string
	for _, value := range y {
		words = append(words, write(value))
	}
	return strings.Join(words, "; ")
}
