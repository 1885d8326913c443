package cli

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/experiment/simulator"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
)

func (a *app) compareCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "compare [EXPERIMENT] [-- ARGUMENTS]",
		Short: "Set a prediction beside a native run on this computer",
		Long: `Predict a run, then time the same engine natively, several times over, and show
the fastest beside the prediction.

The machine is host, this computer, unless the experiment or --machine names
another. The first use of host measures this computer, and keeps the result.

With --program, ROSS runs in the place of the native engine. That is its PHOLD, or
else a model of your own, whose trace is the workload and whose arguments follow --.`,
		Example: `  twemu compare
  twemu compare --workload torus --protocol ctw --procs 2
  twemu compare --machine ksr2 --procs 2
  twemu compare --suite
  twemu compare --suite --simulator ross.yaml --program build/models/phold/phold`,
		Args: func(c *cobra.Command, args []string) error {
			own, _ := splitArguments(c, args)
			return cobra.MaximumNArgs(1)(c, own)
		},
	}
	flags, as := a.addExperimentFlags(c), addFormatFlag(c)
	runs := c.Flags().Uint("runs", 0, "repeat the native run `N` times, or with --suite N pairs of times (default: for a few seconds)")
	whole := c.Flags().Bool("suite", false, "measure the error over a fixed set of cases, in a few minutes")
	dir := c.Flags().StringP("output", "o", "twemu-suite", "with --suite, write report.html into `DIR`")
	program := c.Flags().String("program", "", "time the program at `PATH`, built with ROSS")
	c.MarkFlagsMutuallyExclusive("program", "output")
	for _, flag := range []string{"protocol", "workload", "procs", "end"} {
		c.MarkFlagsMutuallyExclusive("suite", flag)
	}
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx, cancel := flags.limit(c)
		defer cancel()
		a.catalog.DefaultMachine = experiment.Host
		args, forProgram := splitArguments(c, args)
		draft, err := flags.open(a.catalog, args)
		if err != nil {
			return err
		}
		switch {
		case *whole && len(args) > 0:
			return input.Errorf("--suite has its own cases; leave out %s", input.Quote(args[0]))
		case *whole && forProgram != nil:
			return input.Errorf("--suite gives ROSS's PHOLD its arguments; leave out --")
		case c.Flags().Changed("program"):
			return a.compareROSS(ctx, draft, flags, rossComparison{*program, forProgram, int(*runs), *whole}, *as)
		case c.Flags().Changed("simulator") && draft.Name("simulator") != simulator.Own:
			return input.Errorf("twemu cannot run another simulator itself; give the path of a program built with ROSS with --program")
		case *whole:
			return a.runSuite(ctx, draft, int(*runs), *dir, *as)
		case c.Flags().Changed("output"):
			return input.Errorf("-o is for the report of --suite; to keep one comparison, redirect --format json")
		}
		draft.DropOptionalSimulator()
		plan, err := draft.Resolve(ctx)
		if err != nil {
			return err
		}
		if plan.Machine == nil {
			return input.Errorf("compare needs an emulated machine to set beside the native run; for a model of this computer use --machine host")
		}
		bar := a.startProgress()
		comparison, err := plan.Compare(ctx, flags.options(bar), int(*runs))
		bar.close()
		if err != nil {
			return err
		}
		return a.emit(*as, output{describeComparison(comparison), comparison, comparisonRows(comparison)})
	}
	return c
}

// splitArguments parts the command's own arguments from those for --program, which are nil without a --.
func splitArguments(c *cobra.Command, args []string) (own, forProgram []string) {
	if dash := c.ArgsLenAtDash(); dash >= 0 && c.Flags().Changed("program") {
		return args[:dash], append([]string{}, args[dash:]...)
	}
	return args, nil
}

func comparisonRows(c *experiment.Comparison) [][]experiment.Field {
	predicted := []experiment.Field{{Name: "run", Value: "predicted"}, {Name: "ratio", Value: experiment.FormatFloat(c.Ratio)}, {Name: "error"}}
	if c.Error != nil {
		predicted[2].Value = experiment.FormatFloat(*c.Error)
	}
	return [][]experiment.Field{
		slices.Concat(predicted, resultRow(c.Predicted)),
		slices.Concat([]experiment.Field{{Name: "run", Value: "native"}}, resultRow(c.Native)),
	}
}

func describeComparison(c *experiment.Comparison) string {
	rows := [][]string{{"", "predicted", "native"}}
	row := func(label string, cell func(*experiment.Result) string) {
		rows = append(rows, []string{label, cell(c.Predicted), cell(c.Native)})
	}
	row("processors", func(r *experiment.Result) string { return display.Count(int64(r.Procs)) })
	row("time", func(r *experiment.Result) string { return display.Seconds(r.Seconds) })
	row("event rate", func(r *experiment.Result) string { return display.Number(r.EventRate) + "/s" })
	if c.Predicted.Speedup != nil {
		row("speedup", func(r *experiment.Result) string { return fmt.Sprintf("%.2f", *r.Speedup) })
	}
	row("efficiency", func(r *experiment.Result) string { return display.Percent(r.Efficiency) })
	row("digest", func(r *experiment.Result) string { return r.Digest })

	verdict := []string{"ratio", display.Number(c.Ratio) + "  (predicted time over native time)"}
	if c.Error != nil {
		verdict = []string{"error", fmt.Sprintf("%+.1f%%  (predicted less native, over native)", 100**c.Error)}
	}
	s := c.Spread
	spread := fmt.Sprintf("%s: fastest %s, median %s, slowest %s",
		display.Plural(s.Runs, "run"), display.Seconds(s.Fastest), display.Seconds(s.Median), display.Seconds(s.Slowest))
	if s.Disturbed > 0 && s.Disturbed < s.Runs {
		spread += fmt.Sprintf("; %d disturbed", s.Disturbed)
	}
	return title(c.Predicted) + "\n\n" + table(rows) + "\n" + table([][]string{verdict, {"native spread", spread}}) +
		notes(c.Predicted.Plan.Notes) + notes(c.Native.Warnings)
}
