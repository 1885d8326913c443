package suite

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
)

// Header names the columns of Rows.
var Header = []string{"case", "predicted", "native", "error", "efficiency", "its error", "native median", "undisturbed runs"}

// Rows gives a line for each case.
func (r *Report) Rows() (rows [][]string) {
	for _, c := range r.Cases {
		rows = append(rows, []string{
			c.Name, display.Seconds(c.Predicted.Seconds), display.Seconds(c.Native.Seconds), fmt.Sprintf("%+.1f%%", 100**c.Error),
			fmt.Sprintf("%.3f", c.Native.Efficiency), fmt.Sprintf("%+.3f", c.EfficiencyError),
			fmt.Sprintf("%+.0f%%", 100*(c.Spread.Median/c.Native.Seconds-1)), fmt.Sprintf("%d of %d", c.Spread.Runs-c.Spread.Disturbed, c.Spread.Runs),
		})
	}
	return rows
}

// Summary says in a few sentences what the cases come to.
func (r *Report) Summary() []string {
	var lines []string
	for _, g := range r.Groups {
		lines = append(lines, fmt.Sprintf("Over %d cases of %s the median error in time is %s, the worst %s, and the median with its sign %+.1f%%.",
			g.Cases, g.Name, display.Percent(g.MedianError), display.Percent(g.WorstError), 100*g.MedianSignedError))
	}
	lines = append(lines,
		fmt.Sprintf("Of %d pairs of protocols that differ natively by more than %.0f%%, %d are ordered rightly.", r.Pairs, 100*(ClearDifference-1), r.Pairs-len(r.Misordered)),
		fmt.Sprintf("A speedup above %v is predicted in %s where the clock shows none.", clearSpeedup, display.Plural(len(r.FalseSpeedups), "case")))
	for _, pair := range slices.Concat(r.Misordered, r.FalseSpeedups) {
		lines = append(lines, "Not predicted: "+pair+".")
	}
	return append(lines, "Native is the fastest run with threads placed as in calibration; its median over all runs shows the spread.")
}

// Chart sets predicted against measured time per event.
func (r *Report) Chart() chart.Lines {
	series := []chart.Series{{Name: "one thread"}, {Name: "several threads"}, {Name: "events with grain"}, {Name: "processes of MPI"}}
	for _, c := range r.Cases {
		s := &series[min(c.Procs-1, 1)]
		if c.Native.Plan.OnProcesses() {
			s = &series[3]
		} else if c.Grain {
			s = &series[2]
		}
		s.Style, s.X, s.Y = chart.Points, append(s.X, 1e9/c.Native.EventRate), append(s.Y, 1e9/c.Predicted.EventRate)
	}
	return chart.Lines{
		X: chart.Axis{Label: "measured (ns per committed event)", Log: true}, Y: chart.Axis{Label: "predicted (ns per committed event)", Log: true},
		Series: slices.DeleteFunc(series, func(s chart.Series) bool { return len(s.X) == 0 }), References: []chart.Reference{{Name: "exact", Slope: 1}}, SameRange: true,
	}
}

// Page returns the report as a page.
func (r *Report) Page() page.Page {
	const largeError = 0.2
	machine := r.Cases[0].Predicted.Plan.Machine
	table := page.Table{Header: Header, Rows: r.Rows(), Caption: "Errors are predicted less native; that in time is a share of the native time. Those above 20% are marked."}
	for row, c := range r.Cases {
		if math.Abs(*c.Error) > largeError {
			table.MarkedRows = append(table.MarkedRows, row)
		}
	}
	p := page.Page{Title: "Prediction error on " + machine.Description}
	p.Add(page.List(r.Summary()), page.Paragraph(machine.Checked),
		page.Figure{Chart: r.Chart(), Caption: "Predicted against measured time, one point for each case.", Name: "predicted-against-measured"}, table)
	return p
}
