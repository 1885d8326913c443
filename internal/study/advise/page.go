package advise

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
)

// Header names the columns of [Advice.Rows].
var Header = []string{"", "protocol", "procs", "time", "speedup", "command"}

// Rows gives a line for each entry of the ranking.
func (a *Advice) Rows() (rows [][]string) {
	for i, e := range a.Ranking {
		time := display.Seconds(e.Seconds)
		if e.Sample != nil {
			time = "~" + time
		}
		rows = append(rows, []string{fmt.Sprint(i + 1), e.Protocol, fmt.Sprint(e.Procs), time, fmt.Sprintf("%.2f", *e.Speedup), cmp.Or(e.SimulatorCommand, e.Command)})
	}
	return rows
}

// Page returns the advice with its speedup curves. Findings are pairs of a label and a text.
func (a *Advice) Page(title string, findings [][2]string) page.Page {
	p := page.Page{Title: title}
	p.Add(page.Paragraph(a.Verdict))
	if len(a.Curves) > 0 {
		p.Add(page.Figure{Chart: a.chart(), Name: "speedup", Caption: fmt.Sprintf(
			"The best speedup of each protocol in trials of %s, which can flatter Time Warp beside the longer runs of the ranking. Settings were tuned on only some numbers of processors, and a protocol was given up once it had stopped gaining.",
			display.Plural(int(a.TrialEvents), "event"))})
	}
	p.Add(page.Heading("Ranking"), page.Table{Header: Header, Rows: a.Rows()})
	for _, finding := range findings {
		p.Add(page.Subheading(finding[0]), page.Paragraph(finding[1]))
	}
	for _, note := range slices.Concat(a.Ranking[0].Plan.Notes, a.Notes) {
		p.Add(page.Note("Note: " + note + "."))
	}
	return p
}

func (a *Advice) chart() chart.Lines {
	c := chart.Lines{X: chart.Axis{Label: "processors", Log: true}, Y: chart.Axis{Label: "speedup", Zero: true}, References: []chart.Reference{{Name: "sequential", Intercept: 1}}}
	for _, curve := range a.Curves {
		s := chart.Series{Name: curve.Protocol}
		for _, point := range curve.Points {
			s.X, s.Y = append(s.X, float64(point.Procs)), append(s.Y, point.Speedup)
		}
		c.Series, c.X.Ticks = append(c.Series, s), append(c.X.Ticks, s.X...)
	}
	slices.Sort(c.X.Ticks)
	c.X.Ticks = slices.Compact(c.X.Ticks)
	return c
}
