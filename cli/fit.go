package cli

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/fit"
)

func (a *app) fitCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "fit FIT -o MACHINE.yaml",
		Short: "Fit a machine file to measurements",
		Long: `Adjust parameters of a machine until runs on it come closest to measurements,
and write its file with those values marked as fitted.

FIT is ksr2, myrinet or cm5-nmap, which fit those machines to the papers again, or a
file like this:

  machine: ethernet
  parameters:
    - {key: network.latency, from: 5us, to: 60us}
  measurements:
    - {experiment: mine.yaml, set: [procs=64], metric: event_rate, value: 2.1e6}
    - {metric: one_way_latency, value: 19us}   # no experiment: as probe sees it`,
		Example: `  twemu fit myrinet -o myrinet.yaml
  twemu fit measured.yaml -o my-cluster.yaml`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(configs.Names(fit.Files), cobra.ShellCompDirectiveDefault),
	}
	path := c.Flags().StringP("output", "o", "", "write the fitted machine to this `FILE`")
	c.RunE = func(c *cobra.Command, args []string) error {
		if *path == "" {
			return input.Errorf("say where the fitted machine goes, with -o FILE")
		}
		problem, err := fit.Open(c.Context(), a.catalog, args[0])
		if err != nil {
			return err
		}
		if problem.Reads(*path) {
			return input.Errorf("-o %s would replace the fit or one of its experiments; choose another file", *path)
		}
		file, err := atomicfile.Create(*path)
		if err != nil {
			return err
		}
		defer file.Discard()

		var spent atomic.Uint64
		bar := a.startProgress()
		bar.follow("fitting", func() float64 { return math.Float64frombits(spent.Load()) })
		solution, err := problem.Solve(c.Context(), func(share float64) { spent.Store(math.Float64bits(share)) })
		if bar.close(); err != nil {
			return err
		}
		if _, err := file.Write(solution.Machine); err != nil {
			return err
		}
		if err := file.Commit(); err != nil {
			return err
		}
		for _, warning := range solution.Warnings {
			a.tell("warning: %s", warning)
		}
		return a.print(fitText(solution, *path))
	}
	return c
}

func fitText(s *fit.Solution, path string) string {
	parameters := [][]string{{"parameter", "range", "start", "fitted"}}
	for _, p := range s.Parameters {
		parameters = append(parameters, []string{p.Key, p.Range, p.Before, p.After})
	}
	residuals := [][]string{{"measurement", "metric", "measured", "start", "fitted", "error"}}
	for _, r := range s.Residuals {
		residuals = append(residuals, []string{
			r.Name, r.Metric, display.Number(r.Measured), display.Number(r.Before), display.Number(r.After), fmt.Sprintf("%+.1f%%", 100*(r.After/r.Measured-1)),
		})
	}
	return fmt.Sprintf("%s\n%s\nWrote %s, the best of %s.\n", table(residuals), table(parameters), display.Printable(path), display.Plural(s.Evaluations, "evaluation"))
}
