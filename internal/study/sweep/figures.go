package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/internal/study/design"
)

// How much one chart, and the page, can show legibly.
const (
	mostCurves = 8
	mostCharts = 12
	mostBars   = 20

	longestLabel = 34
)

const intervals = " Error bars are 95% confidence intervals."

// speedFigures draws curves over the processors if they are a factor, and otherwise bars.
func (r *results) speedFigures() (figures []page.Block) {
	y, axis := eventRate, chart.Axis{Label: "Committed events a second", Zero: true}
	procs := r.Factor(design.Procs)
	parallel := slices.DeleteFunc(slices.Sorted(slices.Values(r.ranking)), func(c int) bool {
		return procs < 0 || r.Combinations[c].Levels[procs] == design.Absent
	})
	if len(parallel) == 0 || len(r.Factors[procs].Levels) < 2 {
		return []page.Block{r.rateFigure(axis)}
	}
	if r.hasSpeedup() {
		y, axis.Label = speedup, "Speedup"
	}
	// The leading factors get a chart for each level, until few enough curves remain.
	others, leading := slices.Delete(r.allFactors(), procs, procs+1), 0
	crowded := func(panel []int) bool { return len(r.groupBy(panel, others)) > mostCurves }
	for slices.ContainsFunc(r.groupBy(parallel, others[:leading]), crowded) && len(r.Factors[others[leading]].Levels) <= mostCharts {
		leading++
	}
	drawn := 0
	for _, panel := range r.groupBy(parallel, others[:leading]) {
		for curves := range slices.Chunk(r.groupBy(panel, others), mostCurves) {
			if drawn++; drawn > mostCharts {
				return append(figures, page.Paragraph("There are more curves than fit here; "+meansFile+" has them all."))
			}
			lines := r.curves(curves, others[leading:], y)
			lines.Title, lines.Y = r.shortLabel(panel[0], others[:leading]), axis
			figures = append(figures, page.Figure{Chart: lines, Name: fmt.Sprint(y.name, "-", drawn), Caption: axis.Label + " by the number of processors." + r.ifReplicated(intervals)})
		}
	}
	return figures
}

func (r *results) curves(curves [][]int, naming []int, y response) chart.Lines {
	lines := chart.Lines{X: chart.Axis{Label: "Processors"}}
	procs := func(c int) float64 {
		return r.sample(c, func(run *experiment.Result) float64 { return float64(run.Procs) }).Mean
	}
	for _, points := range curves {
		series := chart.Series{Name: r.shortLabel(points[0], naming)}
		slices.SortFunc(points, func(a, b int) int { return cmp.Compare(procs(a), procs(b)) })
		for _, c := range points {
			s := r.sample(c, y.of)
			series.X, series.Y, series.Error = append(series.X, procs(c)), append(series.Y, s.Mean), append(series.Error, s.Margin)
		}
		lines.Series, lines.X.Ticks = append(lines.Series, series), append(lines.X.Ticks, series.X...)
	}
	slices.Sort(lines.X.Ticks)
	if lines.X.Ticks = slices.Compact(lines.X.Ticks); y.name == speedup.name {
		lines.References = []chart.Reference{{Name: "ideal", Slope: 1}}
	}
	return lines
}

// bars starts a chart of the combinations, or of a spread from the best to the worst.
func (r *results) bars(value chart.Axis) (bars chart.Bars, shown []int, order string) {
	bars, count := chart.Bars{Value: value, Horizontal: true}, min(len(r.ranking), mostBars)
	var terse []string
	for i := range count {
		rank := i * (len(r.ranking) - 1) / max(count-1, 1)
		c := r.ranking[rank]
		shown, bars.Categories = append(shown, c), append(bars.Categories, r.shortLabel(c, r.allFactors()))
		levels := slices.DeleteFunc(r.levelCells(&r.Combinations[c]), func(cell string) bool { return cell == "" })
		terse = append(terse, fmt.Sprintf("#%d %s", rank+1, strings.Join(levels, " ")))
	}
	order = ", the fastest combination first."
	if count < len(r.ranking) {
		order = fmt.Sprintf(" for %d of the %d combinations, evenly spaced from the fastest to the slowest.", count, len(r.ranking))
	}
	if slices.ContainsFunc(bars.Categories, func(label string) bool { return len(label) > longestLabel }) {
		bars.Categories, order = terse, order+" Each has its rank in the table of combinations, and its levels."
	}
	return bars, shown, order
}

func (r *results) rateFigure(axis chart.Axis) page.Figure {
	bars, shown, order := r.bars(axis)
	var series chart.BarSeries
	for _, c := range shown {
		s := r.sample(c, eventRate.of)
		series.Values, series.Error = append(series.Values, s.Mean), append(series.Error, s.Margin)
	}
	bars.Series = []chart.BarSeries{series}
	return page.Figure{Chart: bars, Name: eventRate.name, Caption: "Event rate" + order + r.ifReplicated(intervals)}
}

func (r *results) breakdownFigure() page.Figure {
	bars, shown, order := r.bars(chart.Axis{Label: "Share of all processors' time", Percent: true})
	accounts := []string{experiment.Running}
	for account := range platform.NumAccounts {
		accounts = append(accounts, account.String())
	}
	for _, account := range accounts {
		series := chart.BarSeries{Name: display.Label(account)}
		for _, c := range shown {
			series.Values = append(series.Values, r.sample(c, accountShare(account)).Mean)
		}
		if slices.Max(series.Values) > 0 {
			bars.Series = append(bars.Series, series)
		}
	}
	bars.Stacked = true
	return page.Figure{Chart: bars, Name: "breakdown", Caption: "Where the time goes" + order}
}

func (r *results) effectsFigure(s scope) page.Figure {
	t := s.tables[0]
	bars := chart.Bars{Value: chart.Axis{Label: "Share of the variation in event rate", Percent: true}, Horizontal: true}
	var shares []float64
	for _, term := range byShare(t)[:min(len(t.Terms), mostListed)] {
		keys := r.termKeys(s, term)
		for i, key := range keys {
			keys[i] = r.shortKey(key)
		}
		bars.Categories, shares = append(bars.Categories, strings.Join(keys, " × ")), append(shares, term.Share)
	}
	if t.ErrorDF > 0 {
		bars.Categories, shares = append(bars.Categories, "noise between seeds"), append(shares, t.ErrorShare)
	}
	bars.Series = []chart.BarSeries{{Values: shares}}
	return page.Figure{Chart: bars, Caption: "The largest effects" + s.suffix() + "."}
}

func (r *results) ifReplicated(text string) string {
	if r.Replications == 1 {
		return ""
	}
	return text
}
