package cli

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

func describeResult(r *experiment.Result) string {
	text := title(r) + "\n\n" + table(summaryRows(r)) + trustLine(r) + "\nWhere the time went\n" + table(breakdownRows(r))
	var hardware [][]string
	for _, f := range r.Figures {
		hardware = append(hardware, []string{display.Label(f.Name), f.Text()})
	}
	text += section("Hardware", hardware) + section("Model results", valueRows(r.Model)) + section("Settings found by tuning", valueRows(r.Tuned))
	return text + notes(r.Plan.Notes)
}

func trustLine(r *experiment.Result) string {
	if r.Trust == "" {
		return ""
	}
	return display.Printable("\nMachine "+r.Plan.Machine.Name+": "+r.Trust) + "\n"
}

func title(r *experiment.Result) string {
	p := r.Plan
	where := display.Plural(r.Procs, "native thread")
	if p.OnProcesses() {
		where = display.Plural(r.Procs, "MPI process")
	} else if p.Machine != nil {
		where = display.Plural(r.Procs, "processor") + " of " + p.Machine.Name
	}
	protocol := p.Protocol
	if s := experiment.SimulatorOf(p); s != nil {
		protocol = s.Name + "'s " + protocol
	}
	return display.Printable(fmt.Sprintf("%s (%s) under %s on %s", p.Workload, display.Plural(p.LPs(), "LP"), protocol, where))
}

func summaryRows(r *experiment.Result) [][]string {
	timeLabel := "predicted time"
	if r.Plan.Machine == nil {
		timeLabel = "measured time"
	}
	rows := [][]string{
		{timeLabel, display.Seconds(r.Seconds), ""},
		{"event rate", display.Number(r.EventRate) + "/s", display.Count(r.Committed) + " events committed"},
	}
	rows = append(rows, []string{"ended at", display.Number(*r.EndedAt), experiment.DescribeEnding(r)})
	if choice := experiment.Choice(r); choice != "" {
		rows = append(rows, []string{"chosen", "", choice + ", by a short trial"})
	}
	history := []string{"history", "not checked", "digest " + r.Digest}
	if r.Speedup != nil {
		rows = append(rows, []string{"speedup", fmt.Sprintf("%.2f", *r.Speedup), "sequential takes " + display.Seconds(*r.SequentialSeconds)})
		history[1], history[2] = "verified", "equals the sequential one, "+history[2]
	}
	rows = append(rows, []string{"efficiency", display.Percent(r.Efficiency), protocolRemark(r)})
	if r.Procs > 1 {
		remark := "events sent between processors"
		if r.AntiMessages > 0 {
			remark += ", " + display.Count(r.AntiMessages) + " of them cancelled"
		}
		rows = append(rows, []string{"messages", display.Count(r.Messages), remark})
	}
	if rows = append(append(rows, handlerRows(r)...), history); r.Sample != nil {
		return estimateRows(r, rows)
	}
	return rows
}

// handlerRows say what the handlers were measured to cost, and how unevenly.
func handlerRows(r *experiment.Result) [][]string {
	h := r.Handlers
	if h == nil {
		return nil
	}
	return [][]string{
		{"handlers", display.Seconds(h.Mean), "a call on average, as measured; the heaviest takes " + display.Seconds(h.Heaviest)},
		{"unevenness", display.Percent(h.TopShare), fmt.Sprintf("of that work is in the heaviest 1%% of calls, and %s at the busiest LP (%s)",
			display.Percent(h.BusiestShare), r.Plan.LPName(h.BusiestLP))},
	}
}

func protocolRemark(r *experiment.Result) string {
	if protocol, counts := experiment.ProtocolOf(r); protocol.Remark != nil {
		return protocol.Remark(counts)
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
			rows = append(rows, []string{display.Label(name), fmt.Sprintf("%6s", display.Percent(share)), strings.Repeat("█", int(math.Round(share*barWidth)))})
		}
	}
	return rows
}

func valueRows(values map[string]float64) (rows [][]string) {
	for _, name := range slices.Sorted(maps.Keys(values)) {
		rows = append(rows, []string{display.Label(name), display.Number(values[name])})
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
		text += "\nNote: " + display.Printable(line) + ".\n"
	}
	return text
}
