package runreport

import (
	"slices"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/report/page"
	"github.com/twemu/twemu/internal/report/timeprofile"
)

func (w *Watcher) breakdownSection(r *experiment.Result) []page.Block {
	if r.Seconds == 0 {
		return nil
	}
	share := chart.Axis{Label: "Share of time", Percent: true}
	overall := chart.Bars{Categories: []string{"all"}, Value: share, Stacked: true, Horizontal: true}
	each := chart.Bars{Categories: w.groups(), CategoryLabel: "Processor", Value: share, Stacked: true}
	table := page.Table{Header: []string{"Account", "Share", "Processor time"}}
	var shares []float64
	for account := range platform.NumAccounts {
		name := timeprofile.AccountName(r, account)
		seconds := r.Breakdown[name]
		if seconds == 0 {
			continue
		}
		name, part := display.Label(name), seconds/(r.Seconds*float64(r.Procs))
		shares = append(shares, part)
		table.Rows = append(table.Rows, []string{name, display.Percent(part), display.Seconds(seconds)})
		overall.Series = append(overall.Series, chart.BarSeries{Name: name, Values: []float64{part}})
		each.Series = append(each.Series, chart.BarSeries{Name: name, Values: w.groupShares(r.Timing, account)})
	}
	table.MarkedRows = []int{slices.Index(shares, slices.Max(shares))}
	caption := "How the time of " + display.Plural(r.Procs, "processor") + " was spent."
	if r.Plan.Machine == nil {
		caption += " Natively only waiting and mail are measured; the rest counts as running."
	}
	blocks := []page.Block{page.Heading("Where the time went"), page.Figure{Chart: overall, Caption: caption, Name: "breakdown"}, table}
	if r.Procs == 1 {
		return blocks
	}
	if caption = "The time of each processor."; w.grouped > 1 {
		caption = "The time of each group of " + display.Plural(w.grouped, "processor") + ", labelled by its first."
	}
	return append(blocks, page.Figure{Chart: each, Caption: caption, Name: "processors"})
}

func (w *Watcher) groupShares(t platform.Timing, account platform.Account) (shares []float64) {
	for group := range slices.Chunk(t.Spent, w.grouped) {
		var seconds float64
		for _, spent := range group {
			seconds += spent[account].Seconds()
		}
		shares = append(shares, seconds/(t.Elapsed.Seconds()*float64(len(group))))
	}
	return shares
}
