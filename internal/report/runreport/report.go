// Package runreport watches one run, and makes a page that shows why it took as long as it did.
package runreport

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
)

// Page returns the report on the run that w has watched.
func (w *Watcher) Page(title string, headlines page.Headlines, r *experiment.Result) (page.Page, error) {
	p := page.Page{Title: title, Blocks: []page.Block{headlines}}
	if r.Trust != "" {
		p.Add(page.Paragraph("Machine " + r.Plan.Machine.Name + ": " + r.Trust))
	}
	for _, warning := range r.Warnings {
		p.Add(page.Note("Note: " + warning + "."))
	}
	p.Add(w.breakdownSection(r)...)
	if r.Processed > 0 {
		p.Add(w.clockSection(r)...)
	}
	if r.Messages > 0 {
		p.Add(page.Heading("Traffic"), w.trafficFigure())
	}
	var hardware [][]string
	for _, f := range r.Figures {
		hardware = append(hardware, []string{display.Label(f.Name), f.Text()})
	}
	p.Add(figures("Hardware", hardware)...)
	p.Add(figures("Model results", sortedRows(r.Model))...)
	p.Add(figures("Settings found by tuning", sortedRows(r.Tuned))...)

	var settings strings.Builder
	encoder := yaml.NewEncoder(&settings)
	encoder.SetIndent(2)
	if err := encoder.Encode(r.Experiment); err != nil {
		return p, fmt.Errorf("writing the experiment: %w", err)
	}
	p.Add(page.Heading("Experiment"), page.Paragraph("Saved as a YAML file, this runs the same experiment again."), page.Code(settings.String()))
	return p, nil
}

func (w *Watcher) trafficFigure() page.Figure {
	names := w.groups()
	heat := chart.Heat{
		Rows: names, Columns: names, RowLabel: "Sending processor", ColumnLabel: "Receiving processor",
		Scale: chart.Axis{Label: "Events", Zero: true},
	}
	for group := range slices.Chunk(w.procs, w.grouped) {
		row := make([]float64, len(names))
		for to := range row {
			for i := range group {
				row[to] += float64(group[i].sent[to])
			}
			if row[to] == 0 {
				row[to] = math.NaN()
			}
		}
		heat.Values = append(heat.Values, row)
	}
	caption := "Events sent between processors, including those that were cancelled. White is none."
	if w.grouped > 1 {
		caption += fmt.Sprintf(" Each row and column adds up %d processors, and is labelled by the first.", w.grouped)
	}
	return page.Figure{Chart: heat, Caption: caption, Name: "traffic"}
}

func figures(heading page.Heading, rows [][]string) []page.Block {
	if len(rows) == 0 {
		return nil
	}
	return []page.Block{heading, page.Table{Rows: rows}}
}

func sortedRows(values map[string]float64) [][]string {
	rows := make([][]string, len(values))
	for i, name := range slices.Sorted(maps.Keys(values)) {
		rows[i] = []string{display.Label(name), display.Number(values[name])}
	}
	return rows
}
