package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/twemu/twemu/configs"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/design"
	"github.com/twemu/twemu/internal/study/slurm"
	"github.com/twemu/twemu/internal/study/sweep"
)

type sweepFlags struct {
	*experimentFlags
	as     *outputFormat
	dir    string
	jobs   int
	shard  sweep.Shard
	slurm  bool
	sample bool
	batch  sweep.Batch
}

func (a *app) sweepCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "sweep STUDY -o DIR",
		Short: "Run every combination of some factors, and find which of them matter",
		Long: `Run a factorial study, and write runs.csv, means.csv, effects.csv, levels.csv and
report.html into DIR. If it is interrupted, the same command resumes it.

STUDY is a built-in name or a YAML file: an experiment with two more keys.

  replications: 3
  factors:
    procs: [2, 4, 8]
    protocol.cancellation: [aggressive, lazy]

Flags override it, and hold a factor of the same name at one level.`,
		Example: `  twemu list studies
  twemu sweep scaling -o scaling
  twemu sweep mine.yaml -o out --shard 2/8
  twemu sweep mine.yaml -o out --slurm --tasks 64 --sbatch=--time=30`,
		Args: cobra.ExactArgs(1),
	}
	f, set := &sweepFlags{}, c.Flags()
	set.StringVarP(&f.dir, "output", "o", "", "the folder `DIR` of the study, which is created if need be")
	f.experimentFlags, f.as = a.addExperimentFlags(c), addFormatFlag(c)
	set.Lookup("timeout").Usage = "record a run as failed after this much real `TIME`, such as 90s"
	set.BoolVar(&f.sample, "sample", false, "estimate each long emulated run from stretches of it")
	set.String("replications", "", "run each combination with `N` seeds")
	set.IntVarP(&f.jobs, "jobs", "j", experiment.Workers(), "make `N` emulated runs at once")
	set.Var(&f.shard, "shard", "make only part `I/N` of the runs; I counts from 1")
	set.StringVar(&f.shard.List, "run-list", "", "share out only the runs whose numbers are in `FILE`, as the tasks of --slurm do")
	set.Lookup("run-list").Hidden = true
	set.BoolVar(&f.slurm, "slurm", false, "run the study as a Slurm job array, and wait for it")
	set.IntVar(&f.batch.Tasks, "tasks", sweep.DefaultTasks, "with --slurm, make an array of at most `N` tasks")
	set.StringArrayVar(&f.batch.Sbatch, "sbatch", nil, "with --slurm, pass an `OPTION` to sbatch, as in --sbatch=--partition=short; repeatable")
	c.ValidArgsFunction = cobra.FixedCompletions(configs.Names(configs.Studies), cobra.ShellCompDirectiveDefault)
	c.RunE = func(c *cobra.Command, args []string) error { return a.sweep(c.Context(), args[0], f) }
	return c
}

func (f *sweepFlags) check() error {
	switch {
	case f.dir == "":
		return input.Errorf("say where the results go, with -o DIR")
	case f.jobs < 1 || f.batch.Tasks < 1:
		return input.Errorf("--jobs and --tasks must be at least 1")
	case f.timeout < 0:
		return input.Errorf("--timeout must not be negative")
	case f.slurm && f.set.Changed("shard"):
		return input.Errorf("--slurm makes the shards itself; leave out --shard, and set their number with --tasks")
	case f.shard.List != "" && !f.set.Changed("shard"):
		return input.Errorf("--run-list needs --shard")
	case f.slurm && f.set.Changed("jobs"):
		return input.Errorf("a Slurm task makes one run for each of its CPUs; in place of --jobs, use --sbatch=--cpus-per-task=%d", f.jobs)
	case !f.slurm && (f.set.Changed("tasks") || f.set.Changed("sbatch")):
		return input.Errorf("--tasks and --sbatch need --slurm")
	}
	return nil
}

// studyOverrides returns the flags that change the study, both parsed and as arguments.
func (f *sweepFlags) studyOverrides() (overrides []design.Override, args []string, err error) {
	names := []string{"replications"}
	for _, key := range keyFlags {
		names = append(names, key.name)
	}
	for _, name := range names {
		if flag := f.set.Lookup(name); flag.Changed {
			overrides = append(overrides, design.Override{Key: name, Value: flag.Value.String(), Origin: "--" + name})
			args = append(args, "--"+name+"="+flag.Value.String())
		}
	}
	for _, setting := range f.overrides {
		key, value, found := strings.Cut(setting, "=")
		if !found || strings.TrimSpace(key) == "" {
			return nil, nil, input.Errorf("--set %s: write SECTION.KEY=VALUE, such as workload.lps=64", setting)
		}
		overrides, args = append(overrides, design.Override{Key: key, Value: value, Origin: "--set " + setting}), append(args, "--set="+setting)
	}
	return overrides, args, nil
}

func (a *app) sweep(ctx context.Context, name string, f *sweepFlags) error {
	if err := f.check(); err != nil {
		return err
	}
	overrides, args, err := f.studyOverrides()
	if err != nil {
		return err
	}
	f.batch.Study, f.batch.Flags = name, args
	a.catalog.StudyDir = sweep.MeasuredDir(f.dir)
	study, err := design.Open(ctx, a.catalog, name, overrides)
	if err != nil {
		return err
	}
	for _, note := range study.Notes {
		a.tell("warning: %s", note)
	}
	s, err := sweep.Open(ctx, study, f.dir, sweep.Options{NoBaseline: f.noBaseline, Sample: f.sample, Timeout: f.timeout, Jobs: f.jobs})
	if err != nil {
		return err
	}
	if s.Warning != "" {
		a.warn(s.Warning)
	}
	if err := a.makeRuns(ctx, s, study.Runs(), f); err != nil {
		if interrupted := (*slurm.Interrupted)(nil); errors.As(err, &interrupted) {
			a.tell("%v", interrupted)
		}
		if ctx.Err() != nil {
			a.tell("%d of %d runs are saved in %s; the same command resumes", s.Recorded(), study.Runs(), f.dir)
		}
		return err
	}
	missing, err := s.Pending(sweep.Shard{})
	if err != nil {
		return err
	}
	if len(missing) > 0 && f.set.Changed("shard") {
		text := fmt.Sprintf("Shard %s is done. %s lacks %d of the %d runs; the same command without --shard makes any that are missing, and merges.\n",
			&f.shard, display.Printable(f.dir), len(missing), study.Runs())
		return a.emit(*f.as, output{text: text, json: map[string]int{"runs": study.Runs(), "missing": len(missing)}})
	}
	found, err := s.Merge()
	if err != nil {
		return err
	}
	return a.printFindings(study, found, *f.as)
}

// makeRuns makes those that are missing, here or through Slurm.
func (a *app) makeRuns(ctx context.Context, s *sweep.Sweep, total int, f *sweepFlags) error {
	pending, err := s.Pending(f.shard)
	if err != nil || len(pending) == 0 {
		return err
	}
	if err := s.Measure(ctx, pending); err != nil {
		return err
	}
	label, count := display.Plural(len(pending), "run"), float64(len(pending))
	if len(pending) < total {
		label = fmt.Sprintf("%d of %d runs", len(pending), total)
	}
	bar := a.startProgress()
	defer bar.close()
	if !f.slurm {
		bar.follow(label, func() float64 { return s.Progress() / count })
		return s.Run(ctx, pending)
	}
	f.batch.Warn = bar.warn
	f.batch.Queued = func(job slurm.Job, tasks int) {
		if tasks == 0 {
			a.tell("waiting for Slurm job %v, which an earlier command submitted: %s to go", job, label)
		} else {
			a.tell("waiting for Slurm job %v: %s in %s", job, label, display.Plural(tasks, "task"))
		}
		bar.follow(label, func() float64 { return 1 - float64(total-s.Recorded())/count })
	}
	defer holdSignals(ctx)()
	return s.Submit(ctx, f.batch)
}

// holdSignals keeps the program alive to cancel its job. Ctrl-C may come twice, from an
// impatient user or through a wrapper, and it also ends the program that reads our output.
func holdSignals(ctx context.Context) (release func()) {
	const grace = 5 * time.Second // after which Ctrl-C kills again
	interrupts, brokenPipes := make(chan os.Signal, 1), make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt, syscall.SIGTERM)
	signal.Notify(brokenPipes, syscall.SIGPIPE)
	context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { signal.Stop(interrupts) }) })
	return func() {
		if ctx.Err() == nil { // otherwise the outcome is still to be told
			signal.Stop(interrupts)
			signal.Stop(brokenPipes)
		}
	}
}

func (a *app) printFindings(study *design.Study, found *sweep.Summary, as outputFormat) (err error) {
	text := fmt.Sprintf("%s: %s, %s each\n", study.Name, display.Plural(len(study.Combinations), "combination"), display.Plural(study.Replications, "run"))
	text += "Files: " + strings.Join(found.Files, " ") + "\n"
	for _, finding := range found.Findings {
		text += "\n" + finding.Heading + "\n  " + strings.Join(finding.Points, "\n  ") + "\n"
	}
	for _, warning := range found.Warnings {
		a.tell("warning: %s", warning)
	}
	if as == asCSV {
		err = a.print(found.RunsCSV)
	} else {
		err = a.emit(as, output{text: display.Printable(text), json: found})
	}
	if err == nil && found.Failed == found.Runs {
		return errors.New("every run failed")
	}
	return err
}
