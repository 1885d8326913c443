package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/costfile"
	"github.com/twemu/twemu/internal/report/display"
)

func (a *app) measureCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "measure [EXPERIMENT] [-o FILE]",
		Short: "Measure what each event of a model costs",
		Long: `Run the model sequentially on this computer, and time every call of its handler.

Other commands do this by themselves the first time, and keep the result. Use this
one to measure afresh, or to write a file that gives the same predictions on any
computer: name it with --costs, or with the key costs of an experiment.

The exit status is 1, and nothing is written, if the computer was too busy. With
--in-doubt the file is written all the same, and every result that uses it says so.`,
		Example: fmt.Sprintf("  %[1]s measure -o costs.json\n  %[1]s run --costs costs.json --machine infiniband --procs 64", a.name),
		Args:    cobra.MaximumNArgs(1),
	}
	flags, as := a.addExperimentFlags(c), addFormatFlag(c)
	path := c.Flags().StringP("output", "o", "", "write the costs to `FILE`")
	inDoubt := c.Flags().Bool("in-doubt", false, "accept a measurement that is in doubt")
	for _, flag := range []string{"machine", "protocol", "procs", "costs", "no-baseline"} {
		c.Flag(flag).Hidden = true
	}
	c.RunE = func(c *cobra.Command, args []string) (err error) {
		ctx, cancel := flags.limit(c)
		defer cancel()
		plan, err := flags.plan(ctx, a.catalog, args)
		if err != nil {
			return err
		}
		var file *atomicfile.File
		if *path != "" {
			if file, err = atomicfile.Create(*path); err != nil {
				return err
			}
			defer file.Discard()
		}
		table, err := a.catalog.Measure(ctx, plan)
		if err != nil {
			return err
		} else if table.Doubt != "" && !*inDoubt {
			return fmt.Errorf("the measurement, about %s instructions a call, is in doubt; --in-doubt accepts it", display.Number(table.Summary.Mean))
		}
		text := describeCosts(plan, table.Summary)
		if file != nil {
			data, err := costfile.Encode(table)
			if err != nil {
				return err
			}
			if err := file.Finish(data); err != nil {
				return err
			}
			text += "\nWrote " + display.Printable(*path) + "\n"
		}
		return a.emit(*as, output{text, table.Summary, [][]experiment.Field{costsRow(table.Summary)}})
	}
	return c
}

func describeCosts(plan *experiment.Plan, s costs.Summary) string {
	return fmt.Sprintf("%s: the handler's cost in %s\n\n", display.Printable(plan.Workload), display.Plural(int(s.Events), "event")) + table([][]string{
		{"mean", display.Number(s.Mean) + " instructions"},
		{"heaviest", display.Number(s.Heaviest) + " instructions"},
		{"the heaviest 1% of events", display.Percent(s.TopShare) + " of the work"},
		{"the busiest LP, " + plan.LPName(s.BusiestLP), display.Percent(s.BusiestShare) + " of the work"},
	})
}

func costsRow(s costs.Summary) (row []experiment.Field) {
	values := []float64{float64(s.Events), s.Mean, s.Heaviest, s.TopShare, float64(s.BusiestLP), s.BusiestShare}
	for i, name := range []string{"events", "mean", "heaviest", "top_share", "busiest_lp", "busiest_share"} {
		row = append(row, experiment.Field{Name: name, Value: experiment.FormatFloat(values[i])})
	}
	return row
}
