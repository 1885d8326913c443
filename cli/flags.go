package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/machine"
)

// experimentFlags are the flags of every command that takes an experiment.
type experimentFlags struct {
	set        *pflag.FlagSet
	status     *statusLine
	overrides  []string
	noBaseline bool
	timeout    time.Duration
}

// keyFlags each set the experiment's key of the same name.
var keyFlags = []struct{ name, usage string }{
	{"machine", "a built-in `MACHINE` or a file; host is this computer emulated, native is real threads, mpi real processes"},
	{"simulator", "whose engine to predict: a `SIMULATOR` (" + strings.Join(experiment.SimulatorNames(), ", ") + ") or a file"},
	{"protocol", "the `PROTOCOL`: " + strings.Join(experiment.ProtocolNames(), ", ")},
	{"workload", "a built-in `WORKLOAD`, or a graph or trace file"},
	{"procs", "run on `N` processors"},
	{"end", "run the events before `TIME`; inf for no end"},
	{"seed", "seed the random streams with `N` (default 1)"},
	{"costs", "take what each event costs from `FILE`, which the command measure wrote"},
}

func (a *app) addExperimentFlags(c *cobra.Command) *experimentFlags {
	f := &experimentFlags{set: c.Flags(), status: a.status}
	f.set.SortFlags = false
	for _, flag := range keyFlags {
		f.set.String(flag.name, "", flag.usage)
	}
	f.set.StringArrayVar(&f.overrides, "set", nil, "change a setting of the machine, protocol or workload: `SECTION.KEY=VALUE`; repeatable")
	f.set.BoolVar(&f.noBaseline, "no-baseline", false, "skip the sequential run that gives the speedup and checks the digest")
	f.set.DurationVar(&f.timeout, "timeout", 0, "give up after this much real `TIME`, such as 90s")

	complete(c, "machine", append(machine.Names(), experiment.Host, experiment.Native, experiment.MPI))
	complete(c, "simulator", experiment.SimulatorNames())
	complete(c, "protocol", experiment.ProtocolNames())
	complete(c, "workload", a.catalog.WorkloadNames())
	c.ValidArgsFunction = cobra.FixedCompletions(configs.Names(configs.Experiments), cobra.ShellCompDirectiveDefault)
	return f
}

func complete(c *cobra.Command, flag string, choices []string) {
	_ = c.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveDefault)) // fails only for an unknown flag
}

// open returns the experiment that args name, if any, with the flags laid on it.
func (f *experimentFlags) open(catalog *experiment.Catalog, args []string) (*experiment.Draft, error) {
	name := ""
	if len(args) > 0 {
		name = args[0]
	}
	draft, err := catalog.Open(name)
	if err != nil {
		return nil, err
	}
	return draft, f.apply(draft)
}

// plan is open for a command that has nothing more to change.
func (f *experimentFlags) plan(ctx context.Context, catalog *experiment.Catalog, args []string) (*experiment.Plan, error) {
	draft, err := f.open(catalog, args)
	if err != nil {
		return nil, err
	}
	return draft.Resolve(ctx)
}

func (f *experimentFlags) apply(draft *experiment.Draft) error {
	for _, key := range keyFlags {
		if flag := f.set.Lookup(key.name); flag.Changed {
			if err := draft.Set(key.name, flag.Value.String(), "--"+key.name); err != nil {
				return err
			}
		}
	}
	for _, setting := range f.overrides {
		if err := draft.Assign(setting, "--set "+setting); err != nil {
			return err
		}
	}
	return nil
}

// limit returns the command's context under --timeout.
func (f *experimentFlags) limit(c *cobra.Command) (context.Context, context.CancelFunc) {
	if f.timeout == 0 {
		return context.WithCancel(c.Context())
	}
	ctx, cancel := context.WithTimeoutCause(c.Context(), f.timeout, errTimeLimit)
	f.status.watch(ctx)
	return ctx, cancel
}

// outputFormat is the value of --format.
type outputFormat string

const (
	asText outputFormat = "text"
	asJSON outputFormat = "json"
	asCSV  outputFormat = "csv"
)

var outputFormats = []string{string(asText), string(asJSON), string(asCSV)}

func addFormatFlag(c *cobra.Command) *outputFormat {
	f := new(asText)
	c.Flags().Var(f, "format", "print the result as text, json or csv")
	complete(c, "format", outputFormats)
	return f
}

func (f *outputFormat) String() string { return string(*f) }
func (*outputFormat) Type() string     { return "FORMAT" }

func (f *outputFormat) Set(value string) error {
	value = strings.ToLower(value)
	if !slices.Contains(outputFormats, value) {
		return fmt.Errorf("use one of %s", strings.Join(outputFormats, ", "))
	}
	*f = outputFormat(value)
	return nil
}
