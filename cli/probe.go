package cli

import (
	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/probe"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/machine"
)

func (a *app) probeCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "probe MACHINE [--procs N]",
		Short: "Measure an emulated machine as a program on it would",
		Long: `Time small programs on an emulated machine: loads that miss each cache, locks,
barriers, messages. Use it to check that a machine file says what you meant.

In JSON and CSV, times are in seconds, and bandwidths and rates are per second.`,
		Example: `  twemu probe ksr2
  twemu probe myrinet --set machine.packet=64B --format json`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(append(machine.Names(), experiment.Host), cobra.ShellCompDirectiveDefault),
	}
	as := addFormatFlag(c)
	overrides := c.Flags().StringArray("set", nil, "change a setting of the machine: `machine.KEY=VALUE`; repeatable")
	procs := c.Flags().Int("procs", 0, "time the barrier and the allreduce on `N` processors, not on all")
	c.RunE = func(c *cobra.Command, args []string) error {
		draft, err := a.catalog.Open("")
		if err == nil {
			err = draft.Set("machine", args[0], "the command line")
		}
		for i := 0; err == nil && i < len(*overrides); i++ {
			err = draft.Assign((*overrides)[i], "--set "+(*overrides)[i])
		}
		if err != nil {
			return err
		}
		m, err := draft.Machine(c.Context())
		if err != nil {
			return err
		}
		if m == nil {
			return input.Errorf("probe measures an emulated machine; for the model of this computer use host")
		}
		if !c.Flags().Changed("procs") {
			*procs = probe.All(m)
		}
		figures, err := probe.RunOn(c.Context(), m, *procs)
		if err != nil {
			return err
		}
		values, row, rows := map[string]float64{}, []experiment.Field{}, [][]string{}
		for _, f := range figures {
			values[f.Name] = f.Value
			row = append(row, experiment.Field{Name: f.Name, Value: experiment.FormatFloat(f.Value)})
			rows = append(rows, []string{display.Label(f.Name), f.Text()})
		}
		text := display.Printable(m.Name+": "+m.Description) + "\n\n" + table(rows) + "\n" + display.Printable(m.Checked) + "\n"
		return a.emit(*as, output{text, values, [][]experiment.Field{row}})
	}
	return c
}
