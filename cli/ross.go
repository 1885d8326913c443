package cli

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/ross"
)

// calibrateROSS is `calibrate --simulator`.
func (a *app) calibrateROSS(ctx context.Context, name, path string, quick bool) ([]byte, error) {
	if !strings.EqualFold(strings.TrimSpace(name), ross.Name) {
		return nil, input.Errorf("--simulator: only ross can be calibrated, not %s; for another, start from `%s show ross` and give its steps by hand", input.Quote(name), a.name)
	}
	program, err := ross.Open(path)
	if err != nil {
		return nil, err
	}
	defer program.Close()
	if err := program.Try(ctx); err != nil { // fail before the long part
		return nil, err
	}
	host, err := a.hostFile(ctx, quick)
	if err != nil {
		return nil, err
	}
	machine, err := conf.Parse(experiment.Host, host)
	if err != nil {
		return nil, err
	}
	draft, err := a.catalog.Open("")
	if err != nil {
		return nil, err
	}
	draft.Settings.SetChild("machine", machine)
	bar := a.startProgress()
	defer bar.close()
	return ross.Calibrate(ctx, draft, program, ross.Options{Quick: quick, Progress: bar.told("measuring ROSS"), Warn: bar.warn})
}

// rossComparison is `compare --program`.
type rossComparison struct {
	path  string
	args  []string // nil for PHOLD
	runs  int
	suite bool
}

func (a *app) compareROSS(ctx context.Context, draft *experiment.Draft, flags *experimentFlags, c rossComparison, as outputFormat) error {
	const usualRuns = 7
	program, err := ross.Open(c.path)
	if err != nil {
		return err
	}
	defer program.Close()
	plan, err := draft.Resolve(ctx) // calibrating has a bar of its own
	if err != nil {
		return err
	}
	bar := a.startProgress()
	if c.suite {
		suite, err := ross.RunSuite(ctx, draft, program, cmp.Or(c.runs, usualRuns), bar.told("suite"))
		if bar.close(); err != nil {
			return err
		}
		return a.emit(as, output{describeROSSSuite(suite), suite, rossRows(suite.Cases...)})
	}
	comparison, err := ross.Compare(ctx, plan, program, c.args, cmp.Or(c.runs, usualRuns), flags.options(bar))
	if bar.close(); err != nil {
		return err
	}
	return a.emit(as, output{describeROSS(comparison), comparison, rossRows(comparison)})
}

func rossRows(cases ...*ross.Comparison) (rows [][]experiment.Field) {
	for _, c := range cases {
		row := []experiment.Field{
			{Name: "case", Value: c.Case}, {Name: "error", Value: experiment.FormatFloat(c.Error)},
			{Name: "measured_seconds", Value: experiment.FormatFloat(c.Measured.Seconds)}, {Name: "measured_efficiency", Value: experiment.FormatFloat(c.Measured.Efficiency)},
		}
		if c.Speedup != nil {
			row = append(row, experiment.Field{Name: "measured_speedup", Value: experiment.FormatFloat(*c.Speedup)})
		}
		rows = append(rows, append(row, resultRow(c.Predicted)...))
	}
	return rows
}

func describeROSS(c *ross.Comparison) string {
	p, m, s := c.Predicted, c.Measured, c.Spread
	rows := [][]string{
		{"", "predicted", "ROSS"},
		{"time", display.Seconds(p.Seconds), display.Seconds(m.Seconds)},
		{"events", display.Count(p.Committed), display.Count(m.Committed)},
		{"efficiency", display.Percent(p.Efficiency), display.Percent(m.Efficiency)},
	}
	if c.Speedup != nil && p.Speedup != nil {
		rows = append(rows, []string{"speedup", fmt.Sprintf("%.2f", *p.Speedup), fmt.Sprintf("%.2f", *c.Speedup)})
	}
	return title(p) + "\n\n" + table(rows) + "\n" + table([][]string{
		{"error", fmt.Sprintf("%+.1f%%  (predicted less measured, over measured)", 100*c.Error)},
		{"spread", fmt.Sprintf("%s: fastest %s, median %s, slowest %s", display.Plural(s.Runs, "run"), display.Seconds(s.Fastest), display.Seconds(s.Median), display.Seconds(s.Slowest))},
		{"arguments", strings.Join(c.Arguments, " ")},
	}) + notes(slices.Concat(p.Plan.Notes, c.Warnings))
}

func describeROSSSuite(s *ross.Suite) string {
	rows := [][]string{{"LPs×events, lookahead+mean, remote", "predicted", "ROSS", "error", "efficiency", "ROSS", "speedup", "ROSS", "ROSS's median", "placed as calibrated"}}
	for _, c := range s.Cases {
		p, m := c.Predicted, c.Measured
		rows = append(rows, []string{
			c.Case, display.Seconds(p.Seconds), display.Seconds(m.Seconds), fmt.Sprintf("%+.1f%%", 100*c.Error), fmt.Sprintf("%.2f", p.Efficiency), fmt.Sprintf("%.2f", m.Efficiency),
			fmt.Sprintf("%.2f", *p.Speedup), fmt.Sprintf("%.2f", *c.Speedup), fmt.Sprintf("%+.0f%%", 100*(c.Spread.Median/m.Seconds-1)),
			fmt.Sprintf("%d of %d", c.Spread.Runs-c.Spread.Disturbed, c.Spread.Runs),
		})
	}
	summary := func(kind string, e ross.Errors) string {
		return fmt.Sprintf("Over %d %s cases the median error in time is %s and the worst %s, and efficiency is within %.2f. Of %d whose speedup is over 15%% from 1, %d are on the right side.\n",
			e.Cases, kind, display.Percent(e.Median), display.Percent(e.Worst), e.Efficiency, e.Clear, e.RightSide)
	}
	return table(rows) + "\n" + summary("fixed", s.Fixed) + summary("drawn", s.Drawn) + "Another --seed draws other cases.\n" + notes(s.Cases[0].Predicted.Plan.Notes)
}
