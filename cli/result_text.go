package cli

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/format"
)

func describeResult(r *experiment.Result) string {
	text := title(r) + "\n\n" + table(summaryRows(r)) + "\nWhere the time went\n" + table(breakdownRows(r))
	var hardware [][]string
	for _, f := range r.Figures {
		hardware = append(hardware, []string{format.Label(f.Name), format.Figure(f)})
	}
	text += section("Hardware", hardware) + section("Model results", valueRows(r.Model)) + section("Settings found by tuning", valueRows(r.Tuned))
	return text + notes(r.Plan.Notes)
}

func title(r *experiment.Result) string {
	p := r.Plan
	where := format.Plural(r.Procs, "native thread")
	if p.Machine != nil {
		where = format.Plural(r.Procs, "processor") + " of " + p.Machine.Name
	}
	return format.Printable(fmt.Sprintf("%s (%s) under %s on %s", p.Workload, format.Plural(p.LPs(), "LP"), p.Protocol, where))
}

func summaryRows(r *experiment.Result) [][]string {
	timeLabel := "predicted time"
	if r.Plan.Machine == nil {
		timeLabel = "measured time"
	}
	rows := [][]string{
		{timeLabel, format.Seconds(r.Seconds), ""},
		{"event rate", format.Number(r.EventRate) + "/s", format.Count(r.Committed) + " events committed"},
	}
	history := []string{"history", "not checked", "digest " + r.Digest}
	if r.Speedup != nil {
		rows = append(rows, []string{"speedup", fmt.Sprintf("%.2f", *r.Speedup), "sequential takes " + format.Seconds(*r.SequentialSeconds)})
		history[1], history[2] = "verified", "equals the sequential one, "+history[2]
	}
	rows = append(rows, []string{"efficiency", format.Percent(r.Efficiency), protocolRemark(r)})
	if r.Procs > 1 {
		remark := "events sent between processors"
		if r.AntiMessages > 0 {
			remark += ", " + format.Count(r.AntiMessages) + " of them cancelled"
		}
		rows = append(rows, []string{"messages", format.Count(r.Messages), remark})
	}
	return append(rows, history)
}

func protocolRemark(r *experiment.Result) string {
	switch r.Plan.Protocol {
	case "tw":
		return fmt.Sprintf("%s events undone in %s", format.Count(r.RolledBack), format.Plural(int(r.Rollbacks), "rollback"))
	case "cmb":
		return format.Plural(int(r.NullMessages), "null message") + ", " + format.Plural(int(r.NullRequests), "request")
	case "ctw":
		return fmt.Sprintf("%s of %s windows (ANIW) of %s events (ANEW)", format.Plural(int(r.Iterations), "iteration"), format.Number(r.ANIW), format.Number(r.ANEW))
	}
	return ""
}

func breakdownRows(r *experiment.Result) (rows [][]string) {
	const barWidth = 40
	names := slices.SortedFunc(maps.Keys(r.Breakdown), func(a, b string) int {
		return cmp.Or(cmp.Compare(r.Breakdown[b], r.Breakdown[a]), cmp.Compare(a, b))
	})
	for _, name := range names {
		if share := r.Breakdown[name] / (r.Seconds * float64(r.Procs)); share >= 0.0005 {
			rows = append(rows, []string{format.Label(name), fmt.Sprintf("%6s", format.Percent(share)), strings.Repeat("█", int(math.Round(share*barWidth)))})
		}
	}
	return rows
}

func valueRows(values map[string]float64) (rows [][]string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		rows = append(rows, []string{format.Label(name), format.Number(values[name])})
	}
	return rows
}

// section shows pairs of a label and a value under a heading, two to a line.
func section(heading string, pairs [][]string) string {
	if len(pairs) == 0 {
		return ""
	}
	half := (len(pairs) + 1) / 2
	for i, pair := range pairs[half:] {
		pairs[i] = slices.Concat(pairs[i], []string{""}, pair)
	}
	return "\n" + heading + "\n" + table(pairs[:half])
}

func notes(lines []string) (text string) {
	for _, line := range lines {
		text += "\nNote: " + format.Printable(line) + ".\n"
	}
	return text
}
