package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
)

func (a *app) runCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "run [EXPERIMENT]",
		Short: "Run a workload under a protocol on a machine",
		Long: `Run a workload under a protocol on an emulated machine, or natively, and then
sequentially for the speedup and to check that the history is the same.

EXPERIMENT is a built-in name or a YAML file. Flags override it.`,
		Example: `  twemu run
  twemu run --machine sequent --protocol cmb --procs 8 --set workload.lookahead=1
  twemu run --machine my-machine.yaml --workload pcs --set protocol.cancellation=lazy
  twemu run --end 100000 --sample
  twemu run --machine native --format json`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, as := a.addExperimentFlags(c), addFormatFlag(c)
	sample := c.Flags().Bool("sample", false, sampleUsage)
	attachments := append(addPictureFlags(c), addRecordFlag(c))
	c.RunE = func(c *cobra.Command, args []string) error {
		ctx, cancel := flags.limit(c)
		defer cancel()
		for _, whole := range []string{"report", "profile", "timeline", "record"} {
			if *sample && c.Flags().Changed(whole) {
				return input.Errorf("--%s needs every event, and --sample emulates only some; leave one of them out", whole)
			}
		}
		plan, err := flags.plan(ctx, a.catalog, args)
		if err != nil {
			return err
		}
		bar := a.startProgress()
		options, hinted := flags.options(bar), func(*experiment.Result) {}
		if *sample {
			options.Sample = &experiment.Sampling{Stage: bar.show}
		} else if plan.Machine != nil {
			hinted = a.hintAtSampling(plan.Procs, &options)
		}
		result, err := runAttached(ctx, plan, options, attachments)
		bar.close()
		hinted(result)
		if err != nil {
			return err
		}
		return a.emit(*as, output{describeResult(result), result, [][]experiment.Field{resultRow(result)}})
	}
	return c
}

func runAttached(ctx context.Context, plan *experiment.Plan, options experiment.Options, attachments []attachment) (*experiment.Result, error) {
	for _, a := range attachments {
		defer a.discard()
		if err := a.attach(plan, &options); err != nil {
			return nil, err
		}
	}
	result, err := plan.Run(ctx, options)
	for i := 0; err == nil && i < len(attachments); i++ {
		err = attachments[i].finish(result)
	}
	return result, err
}

// options returns how to run a plan under these flags, showing its progress on bar.
func (f *experimentFlags) options(bar *progress) experiment.Options {
	return experiment.Options{
		NoBaseline: f.noBaseline,
		Warn:       bar.warn,
		Stage:      func(name string, reached *kernel.Progress) { bar.show(name, reached) },
	}
}

func resultRow(r *experiment.Result) []experiment.Field { return append(r.Scalars(), r.Details()...) }
