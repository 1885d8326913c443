package page

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/page/browsertest"
)

const hostile = `<img src=x onerror="a()">&amp;'µ`

var speedup = chart.Lines{
	Title: "Speedup", X: chart.Axis{Label: "Processors", Log: true, Ticks: []float64{1, 2, 4, 8, 16}}, Y: chart.Axis{Label: "Speedup", Zero: true},
	Series: []chart.Series{
		{Name: "tw", X: []float64{1, 2, 4, 8, 16}, Y: []float64{0.8, 1.5, 2.9, 5, 7}, Error: []float64{0, 0.2, 0.3, 0.5, 1}},
		{Name: hostile, X: []float64{1, 2, 4, 8, 16}, Y: []float64{1, 1.2, math.NaN(), 2, 1.8}, Dashed: true},
		{Name: "published", X: []float64{4, 8, 16}, Y: []float64{2.2, 4, 5}, Style: chart.Points},
	},
	References: []chart.Reference{{Name: "ideal", Slope: 1}},
}

func everyBlock() Page {
	effects := chart.Bars{
		Categories: []string{"procs", hostile, strings.Repeat("protocol.cancellation:", 6)}, Value: chart.Axis{Label: "Effect"},
		Series: []chart.BarSeries{{Name: "a", Values: []float64{3, -1, 0.4}, Error: []float64{0.3, 0.3, 0.6}}, {Name: "b", Values: []float64{2, -2, 1}}},
	}
	sideways := effects
	sideways.Horizontal = true
	return Page{Title: hostile, Blocks: []Block{
		Headlines{{hostile, hostile, hostile}}, Heading(hostile), Subheading(hostile), Paragraph(hostile + strings.Repeat("x", 200)),
		Note(hostile), List{hostile}, Code(hostile),
		Table{Caption: hostile, Header: []string{hostile, "time"}, Rows: [][]string{{hostile, "3 ms"}, {strings.Repeat("x", 200), "12 ms"}}, MarkedCells: []Cell{{1, 1}}},
		Figure{Chart: speedup, Caption: hostile, Name: "speedup"}, Figure{Chart: effects}, Figure{Chart: sideways},
		Figure{Chart: chart.Lines{
			SameRange: true, X: chart.Axis{Label: "Native", Log: true}, Y: chart.Axis{Label: "Predicted", Log: true}, References: []chart.Reference{{Slope: 1}},
			Series: []chart.Series{{X: []float64{0.01, 0.3, 20}, Y: []float64{0.012, 0.2, 25}, Style: chart.Points}},
		}},
		Figure{Chart: chart.Heat{Rows: []string{"a", "b"}, Columns: []string{"c", "d"}, Values: [][]float64{{1, 2}, {math.NaN(), 4e5}}, Scale: chart.Axis{Label: "Events"}}},
	}}
}

func TestInABrowser(t *testing.T) {
	html, err := everyBlock().HTML()
	if err != nil {
		t.Fatal(err)
	}
	tab := browsertest.Open(t, html)
	if charts := tab.Check(); charts != 5 {
		t.Errorf("%d charts, want 5", charts)
	}
	const inBlocks, inCharts = 14, 1 // elsewhere in charts it is shortened
	if n := strings.Count(tab.Text(), hostile); n < inBlocks+inCharts {
		t.Errorf("the text appears %d times in:\n%s", n, tab.Text())
	}
	const marked = `[...document.querySelectorAll('.marked')].map(e => e.textContent + ' ' + getComputedStyle(e).textAlign)`
	if got := browsertest.Evaluate[[]string](tab, marked); !slices.Equal(got, []string{"12 ms right"}) {
		t.Errorf("marked cells: %q", got)
	}
	if want, _ := speedup.SVG(); !bytes.Equal(tab.Save("speedup.svg"), want) {
		t.Error("the saved file is not the chart")
	}
}

func TestNumericColumns(t *testing.T) {
	for cells, want := range map[string]bool{
		"1,200|-3.5%|<0.001|": true, "3 ms|–": true, "2.1 ± 0.3": true, "12 MB/s": true,
		"tw|3": false, "12 events undone": false, "|": false,
	} {
		var table Table
		for cell := range strings.SplitSeq(cells, "|") {
			table.Rows = append(table.Rows, []string{cell})
		}
		if table.isNumeric(0) != want {
			t.Errorf("%q: numeric is %v", cells, !want)
		}
	}
}

func TestFaultyChartFailsThePage(t *testing.T) {
	p := Page{Blocks: []Block{Figure{Chart: chart.Heat{Rows: []string{"a"}}}}}
	if _, err := p.HTML(); err == nil {
		t.Error("no error")
	}
}
