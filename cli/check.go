package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/measure/check"
	"github.com/twemu/twemu/internal/report/display"
)

func (a *app) checkCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "check [EXPERIMENT]",
		Short: "Find what would keep a model from running in parallel",
		Long: `Run the model sequentially, undoing and redoing every event, and name the first
LP and time at which state was not restored, a handler was not deterministic, or
a send broke the stated links and lookahead. Irrevocable events run once.

The exit status is 1 if the model has a fault.`,
		Example: fmt.Sprintf("  %[1]s check\n  %[1]s check --end 100 --seed 2", a.name),
		Args:    cobra.MaximumNArgs(1),
	}
	flags, as := a.addExperimentFlags(c), addFormatFlag(c)
	c.Flag("no-baseline").Hidden = true
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx, cancel := flags.limit(c)
		defer cancel()
		plan, err := flags.plan(ctx, a.catalog, args)
		if err != nil {
			return err
		}
		if err := plan.Until(0).PilotUnmeasured(ctx, nil); err != nil { // a model that cannot even start is bad input
			return err
		}
		bar, reached := a.startProgress(), &kernel.Progress{}
		bar.show("checking", reached)
		report, err := plan.Check(ctx, reached)
		if bar.close(); err != nil {
			return errors.New(err.Error()) // here a faulty model is the finding, not bad input
		}
		return a.emit(*as, output{describeCheck(plan, report), report, [][]experiment.Field{{
			{Name: "events", Value: fmt.Sprint(report.Events)}, {Name: "irrevocable", Value: fmt.Sprint(report.Irrevocable)},
			{Name: "messages", Value: fmt.Sprint(report.Messages)}, {Name: "digest", Value: report.Digest},
		}}})
	}
	return c
}

func describeCheck(plan *experiment.Plan, r *check.Report) string {
	rows := [][]string{
		{display.Plural(int(r.Events-r.Irrevocable), "event"), "did the same when undone and redone"},
		{display.Plural(int(r.Messages), "message"), "between LPs kept to the stated links and lookahead"},
	}
	if r.Irrevocable > 0 {
		rows = append(rows, []string{display.Plural(int(r.Irrevocable), "irrevocable event"), "ran once, unchecked"})
	}
	return display.Printable(plan.Workload) + ": no fault found\n\n" + table(append(rows, []string{"digest", r.Digest}))
}
