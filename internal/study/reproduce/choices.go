package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/internal/study/published"
)

// choices is an experiment under each combination of settings that its paper leaves open.
// It shows how much a figure owes to the assumptions, and decides no verdict.
type choices struct {
	rows   []string // overrides
	key    string   // of the setting that differs between the columns
	values []string
	runs   [][]*run
}

func (s *Section) startChoices(rows []string, key string, values ...string) choices {
	c := choices{rows, key, values, make([][]*run, len(rows))}
	for i, row := range rows {
		for _, column := range each(key, values...) {
			c.runs[i] = append(c.runs[i], s.start(withoutBaseline, "%s %s", row, column))
		}
	}
	return c
}

// each returns an override for each value.
func each(key string, values ...string) (overrides []string) {
	for _, value := range values {
		overrides = append(overrides, key+"="+value)
	}
	return overrides
}

// compareAmong is compare for a figure whose evidence is its range over the choices. Each of those is a detail.
func (s *Section) compareAmong(c choices, name, metric string, emulated float64, allowed tolerance, explanation string) {
	var (
		paper   = s.published(name, metric)
		table   = page.Table{Caption: "The " + display.Label(metric) + " under settings that the paper leaves open. The columns are " + c.key + ".", Header: append([]string{"settings"}, c.values...)}
		values  []float64
		details []Figure
	)
	for i, row := range c.rows {
		cells := []string{row}
		for j, r := range c.runs[i] {
			value, variant := r.get(metric), paper
			variant.Role, variant.Set = published.Checked, strings.Fields(row+" "+c.key+"="+c.values[j])
			variant.Case += " with " + strings.Join(variant.Set, " ")
			values, cells = append(values, value), append(cells, display.Number(value))
			details = append(details, Figure{Figure: variant, Emulated: value, Detail: true})
		}
		table.Rows = append(table.Rows, cells)
	}
	spread := fmt.Sprintf("%s to %s over %d set-ups", display.Number(slices.Min(values)), display.Number(slices.Max(values)), len(values))
	s.add(Figure{Figure: paper, Emulated: emulated, Evidence: spread}, allowed, []string{explanation})
	s.Figures, s.blocks = append(s.Figures, details...), append(s.blocks, table)
}
