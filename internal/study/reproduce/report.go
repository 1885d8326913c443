package reproduce

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/page"
)

// QuickNote warns of what --quick costs.
const QuickNote = "These are quick runs, shorter and fewer: start-up and chance weigh more in them, and a verdict may differ from that of the full ones."

// Tally counts the figures that have a target, and those that miss it.
func (r *Reproduction) Tally() (targets, missed int) {
	for _, s := range r.Sections {
		for _, f := range s.Targets() {
			if targets++; f.Missed() {
				missed++
			}
		}
	}
	return targets, missed
}

// Targets returns the figures that have one.
func (s *Section) Targets() []Figure {
	return slices.DeleteFunc(slices.Clone(s.Figures), func(f Figure) bool { return f.Detail })
}

// CSV returns every figure, a row each.
func (r *Reproduction) CSV() ([]byte, error) {
	records := [][]string{{"experiment", "case", "metric", "published", "emulated", "role", "target", "verdict", "evidence"}}
	for _, s := range r.Sections {
		for _, f := range s.Figures {
			evidence := f.Evidence
			if evidence != "" {
				evidence = "(" + evidence + ")" // a leading sign would be a formula to a spreadsheet
			}
			records = append(records, []string{
				f.Experiment, f.Case, f.Metric, experiment.FormatFloat(f.Value), experiment.FormatFloat(f.Emulated), string(f.Role), f.Target, f.Verdict(), evidence,
			})
		}
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(records)
	return text.Bytes(), err
}

// HTML returns the report.
func (r *Reproduction) HTML() ([]byte, error) {
	targets, missed := r.Tally()
	report := page.Page{Title: "The papers, reproduced"}
	report.Add(page.Paragraph("Each experiment ran on a model of its paper's machine. Machine parameters were fitted only to the figures with the role fitted, so meeting those shows little; the checked ones are the test. In the charts, curves are emulated, and black points are published."),
		page.Headlines{{Label: "Targets met", Value: fmt.Sprintf("%d of %d", targets-missed, targets)}, {Label: "Missed", Value: fmt.Sprint(missed), Remark: "marked in the tables"}})
	if r.lab.quick {
		report.Add(page.Note(QuickNote))
	}
	for _, s := range r.Sections {
		report.Add(page.Heading(s.title), page.Paragraph(fmt.Sprintf("From %s. The command twemu show %s prints the set-up and its assumptions.", s.source, s.name)))
		report.Add(s.findings()...)
		report.Add(s.blocks...)
	}
	return report.HTML()
}

// findings is the table of targets, the values behind its trends, and each explanation once.
func (s *Section) findings() []page.Block {
	var (
		table    = page.Table{Header: Columns}
		evidence page.List
		notes    []page.Block
	)
	for i, f := range s.Targets() {
		if table.Rows = append(table.Rows, f.Row()); f.Missed() {
			table.MarkedRows = append(table.MarkedRows, i)
		}
		if f.Evidence != "" {
			evidence = append(evidence, f.Case+": "+f.Evidence)
		}
		if note := page.Block(page.Note("Missed. " + strings.Join(strings.Fields(f.Explanation), " "))); f.Explanation != "" && !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return slices.Concat([]page.Block{table}, notes, []page.Block{page.Paragraph("The values behind the trends:"), evidence})
}
