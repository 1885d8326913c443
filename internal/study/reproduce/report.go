package reproduce

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/internal/study/published"
)

// QuickNote warns of what --quick costs.
const QuickNote = "These are quick runs, shorter and fewer: start-up and chance weigh more in them, and a verdict may differ from that of the full ones."

// Targets returns the figures that have one.
func (s *Section) Targets() []Figure {
	return slices.DeleteFunc(slices.Clone(s.Figures), func(f Figure) bool { return f.Detail })
}

// Record is a figure as programs read it.
type Record struct {
	Experiment string         `json:"experiment"`
	Case       string         `json:"case"`
	Metric     string         `json:"metric"`
	Published  float64        `json:"published"`
	Emulated   *float64       `json:"emulated"` // nil if the runs give no finite value
	Role       published.Role `json:"role"`
	Target     string         `json:"target"`
	Verdict    string         `json:"verdict"`
	Evidence   string         `json:"evidence"`
	Kind       Kind           `json:"kind"`
}

// Records returns every figure, also those without a target.
func (r *Reproduction) Records() (records []Record) {
	for _, s := range r.Sections {
		for _, f := range s.Figures {
			record := Record{f.Experiment, f.Case, f.Metric, f.Value, &f.Emulated, f.Role, f.Target, f.Verdict(), f.Evidence, f.Kind()}
			if math.IsNaN(f.Emulated) || math.IsInf(f.Emulated, 0) {
				record.Emulated = nil
			}
			records = append(records, record)
		}
	}
	return records
}

// CSV returns every figure, a row each.
func (r *Reproduction) CSV() ([]byte, error) {
	records := [][]string{{"experiment", "case", "metric", "published", "emulated", "role", "target", "verdict", "evidence", "kind"}}
	for _, s := range r.Sections {
		for _, f := range s.Figures {
			evidence := f.Evidence
			if evidence != "" {
				evidence = "(" + evidence + ")" // a leading sign would be a formula to a spreadsheet
			}
			records = append(records, []string{
				f.Experiment, f.Case, f.Metric, experiment.FormatFloat(f.Value), experiment.FormatFloat(f.Emulated),
				string(f.Role), f.Target, f.Verdict(), evidence, string(f.Kind()),
			})
		}
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(records)
	return text.Bytes(), err
}

const introduction = `Each experiment ran on a model of the machine that it was published for. Three kinds of target are counted apart.
Unfitted numbers are the test, since no parameter was fitted to them. A trend asks only whether a curve has the
published direction or shape, which is easier to meet. Fitted numbers were used to set machine parameters, so meeting
them shows little. Misses are marked in the tables. In the charts, curves are emulated and black points are published.`

// HTML returns the report.
func (r *Reproduction) HTML() ([]byte, error) {
	var counts page.Headlines
	for _, t := range r.Tallies() {
		counts = append(counts, page.Headline{Label: t.Label, Value: t.Score(), Remark: t.Remark})
	}
	report := page.Page{Title: "Papers and real machines, reproduced"}
	report.Add(page.Paragraph(introduction), counts)
	if r.runner.quick {
		report.Add(page.Note(QuickNote))
	}
	for _, s := range r.Sections {
		report.Add(page.Heading(s.title), page.Paragraph(fmt.Sprintf("From %s. The command twemu show %s prints the set-up and its assumptions.", s.source, s.name)))
		report.Add(s.targetBlocks()...)
		report.Add(s.blocks...)
	}
	return report.HTML()
}

// targetBlocks is the table of targets, the values behind its trends, and each explanation once.
func (s *Section) targetBlocks() []page.Block {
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
	if len(evidence) > 0 {
		notes = append(notes, page.Paragraph("The values behind the verdicts:"), evidence)
	}
	return append([]page.Block{table}, notes...)
}
