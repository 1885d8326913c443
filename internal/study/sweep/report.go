package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
)

// How much of a large study the page shows. The CSV files have all of it.
const (
	mostRows   = 200
	mostTerms  = 15
	mostScopes = 12
)

func (r *results) report(found *Summary) *page.Page {
	p := &page.Page{Title: "Study: " + r.Name}
	if r.Description != "" {
		p.Add(page.Paragraph(r.Description))
	}
	p.Add(r.headlines(found))
	for _, warning := range found.Warnings {
		p.Add(page.Note(warning))
	}
	if len(r.ranking) > 0 {
		p.Add(page.Heading("Findings"))
		for _, finding := range found.Findings {
			p.Add(page.Subheading(finding.Heading), page.List(finding.Points))
		}
		p.Add(page.Heading("Speed"))
		p.Add(r.speedFigures()...)
		p.Add(page.Heading("Where the time goes"), r.breakdownFigure())
		p.Add(r.effectBlocks()...)
		p.Add(page.Heading("Combinations"), r.rankingTable())
	}
	if found.Failed > 0 {
		p.Add(page.Heading("Failed runs"), r.failureTable())
	}
	if len(r.Factors) > 0 {
		factors := page.Table{Header: []string{"Factor", "Levels"}, Caption: "Of two levels, the first is coded −1 and the second +1."}
		for _, f := range r.Factors {
			factors.Rows = append(factors.Rows, []string{f.Key, strings.Join(f.Levels, " · ")})
		}
		p.Add(page.Heading("Design"), factors)
	}
	return p
}

func (r *results) headlines(found *Summary) (lines page.Headlines) {
	if len(r.ranking) > 0 {
		best := r.ranking[0]
		lines = append(lines, page.Headline{Label: "Best event rate", Value: display.Number(r.sample(best, eventRate.of).Mean), Remark: "committed events a second"})
		if r.hasSpeedup() {
			lines = append(lines, page.Headline{Label: "Its speedup", Value: display.Number(r.sample(best, speedup.of).Mean), Remark: "over the sequential engine"})
		}
	}
	return append(lines, page.Headline{
		Label: "Runs", Value: display.Count(int64(found.Runs)),
		Remark: display.Plural(len(r.Combinations), "combination") + " × " + display.Plural(r.Replications, "seed"),
	})
}

func (r *results) effectBlocks() (blocks []page.Block) {
	for _, s := range r.scopes {
		if !s.complete || len(blocks) >= 4*mostScopes {
			continue
		}
		heading := "All runs"
		if len(s.within) > 0 {
			heading = "Runs" + s.suffix()
		}
		blocks = append(blocks, page.Subheading(heading))
		if defined(s.tables[0].ErrorShare) {
			blocks = append(blocks, r.effectsFigure(s))
		}
		blocks = append(blocks, r.termTable(s), r.shareTable(s))
	}
	if len(blocks) == 0 {
		return nil
	}
	return slices.Insert(blocks, 0, page.Block(page.Heading("Effects")))
}

func (r *results) termTable(s scope) page.Table {
	t := s.tables[0]
	shown := page.Table{
		Header:  []string{"Term", "Coefficient (events/s)", "df", "F", "p", "Share of variation"},
		Caption: fmt.Sprintf("Effects on the event rate, whose mean is %s; those that matter are marked.%s", display.Number(t.Mean), cut(len(t.Terms), mostTerms, effectsFile)),
	}
	for i, term := range byShare(t)[:min(len(t.Terms), mostTerms)] {
		shown.Rows = append(shown.Rows, []string{r.termName(s, term), withMargin(term.Coefficient, term.Margin, display.Number),
			strconv.Itoa(term.DF), showIfDefined(term.F, display.Number), showP(term.P), showIfDefined(term.Share, display.Percent)})
		if matters(t, term) {
			shown.MarkedRows = append(shown.MarkedRows, i)
		}
	}
	for column := len(shown.Header) - 1; column > 0; column-- {
		if !slices.ContainsFunc(shown.Rows, func(row []string) bool { return row[column] != "" }) {
			shown.Header = slices.Delete(shown.Header, column, column+1)
			for i, row := range shown.Rows {
				shown.Rows[i] = slices.Delete(row, column, column+1)
			}
		}
	}
	return shown
}

// shareTable has the share of each response's variation that each factor explains.
func (r *results) shareTable(s scope) page.Table {
	shown := page.Table{Header: r.withResponses("Source"), Caption: "Shares of the variation of every response."}
	for _, f := range s.factors {
		shown.Rows = append(shown.Rows, []string{r.Factors[f].Key})
	}
	shown.Rows = append(shown.Rows, []string{"interactions"}, []string{"noise between seeds"})
	for _, t := range s.tables {
		shares := make([]float64, len(s.factors)+1)
		for i, term := range t.Terms {
			shares[min(i, len(s.factors))] += term.Share
		}
		for row, share := range append(shares, t.ErrorShare) {
			shown.Rows[row] = append(shown.Rows[row], showIfDefined(share, display.Percent))
		}
	}
	return shown
}

func (r *results) rankingTable() page.Table {
	shown := page.Table{
		Header: append([]string{"#"}, r.withResponses("Combination")...), MarkedRows: []int{0},
		Caption: "Means with 95% confidence intervals, the highest event rate first." + cut(len(r.ranking), mostRows, meansFile),
	}
	for rank, c := range r.ranking[:min(len(r.ranking), mostRows)] {
		row := []string{strconv.Itoa(rank + 1), r.shortLabel(c, r.allFactors())}
		for _, y := range r.responses {
			row = append(row, r.estimate(c, y))
		}
		shown.Rows = append(shown.Rows, row)
	}
	return shown
}

func (r *results) failureTable() page.Table {
	var rows [][]string
	for i, run := range r.records {
		if c, seed := r.Run(i); run.Result == nil {
			rows = append(rows, []string{r.Label(c), strconv.FormatUint(seed, 10), summary(run.Error)})
		}
	}
	return page.Table{
		Header: []string{"Combination", "Seed", "Error"}, Rows: rows[:min(len(rows), mostRows)],
		Caption: "These runs are left out of all means." + cut(len(rows), mostRows, runsFile),
	}
}

func (r *results) withResponses(first string) []string {
	header := []string{first}
	for _, y := range r.responses {
		header = append(header, strings.ToUpper(y.name[:1])+display.Label(y.name[1:]))
	}
	return header
}

// cut ends the caption of a table that shows only its first rows.
func cut(rows, most int, file string) string {
	if rows <= most {
		return ""
	}
	return fmt.Sprintf(" These are the first %d of %s; %s has all.", most, display.Count(int64(rows)), file)
}
