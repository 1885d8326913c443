package ross

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"

	"github.com/twemu/twemu/internal/measure/calibrate"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/hostcache"
)

// Comparison is a prediction beside ROSS itself.
type Comparison struct {
	Case      string             `json:"case,omitempty"`
	Predicted *experiment.Result `json:"predicted"`
	// Measured is the fastest run, among those with the cores placed as in calibration if there are any.
	Measured *Report `json:"measured"`
	// Speedup is over ROSS's own sequential run, if that was made.
	Speedup *float64 `json:"speedup"`
	// Error is predicted less measured time, over measured.
	Error     float64           `json:"error"`
	Spread    experiment.Spread `json:"spread"`
	Arguments []string          `json:"arguments"`
	Warnings  []string          `json:"warnings,omitempty"`

	runs, placed []*Report
	barrier      *units.Duration // of two threads in calibration; nil if the placement of the cores cannot be checked
}

// predict begins a comparison. Without arguments of the user's, the program must be PHOLD.
func predict(ctx context.Context, plan *experiment.Plan, args []string, o experiment.Options) (_ *Comparison, err error) {
	if plan.SimulatorFlags() == nil {
		return nil, input.Errorf("--program needs a simulator whose file has its flags; add --simulator ross, or a file from calibrate --simulator ross")
	}
	if plan.Procs > hostcache.Cores() {
		return nil, input.Errorf("this computer has %s, too few to time %d ranks; use fewer with --procs", hostcache.DescribeCores(), plan.Procs)
	}
	if args == nil {
		if args, err = pholdFlags(plan); err != nil {
			return nil, err
		}
	}
	c := &Comparison{Arguments: slices.Concat(args, plan.SimulatorFlags())}
	if s := experiment.SimulatorOf(plan); s.MPI != nil && s.Computer != nil && *s.Computer == hostcache.Computer() && plan.Procs > 1 {
		c.barrier = s.MPI.SameNode.ThreadBarrier
	}
	c.Predicted, err = plan.Run(ctx, o)
	return c, err
}

// measure runs ROSS once more.
func (c *Comparison) measure(ctx context.Context, p *Program) error {
	const slowest = 30 // times the prediction
	moved := func() bool {
		return c.barrier != nil && !stats.Alike(float64(calibrate.ThreadBarrier(ctx)), float64(*c.barrier))
	}
	before := moved()
	report, err := p.run(ctx, c.Predicted.Procs, time.Minute+time.Duration(min(slowest*c.Predicted.Seconds, 1e6))*time.Second, c.Arguments...)
	if err != nil {
		return err
	}
	if c.runs = append(c.runs, report); !before && !moved() {
		c.placed = append(c.placed, report)
	}
	faster := func(a, b *Report) int { return cmp.Compare(a.Seconds, b.Seconds) }
	slices.SortFunc(c.runs, faster)
	median := c.runs[(len(c.runs)-1)/2].Seconds
	if c.Measured, c.Warnings = c.runs[0], []string{"in every run the cores were nearer or further apart than in calibration; compare again later"}; c.placed != nil {
		c.Measured, c.Warnings = slices.MinFunc(c.placed, faster), nil
	}
	c.Spread = experiment.Spread{Runs: len(c.runs), Fastest: c.runs[0].Seconds, Median: median, Slowest: c.runs[len(c.runs)-1].Seconds, Disturbed: len(c.runs) - len(c.placed)}
	c.Error = c.Predicted.Seconds/c.Measured.Seconds - 1
	return nil
}

// Compare predicts a plan, and times the program so many times. Args are the model's own; nil makes the plan's PHOLD of ROSS's.
func Compare(ctx context.Context, plan *experiment.Plan, p *Program, args []string, runs int, o experiment.Options) (*Comparison, error) {
	c, err := predict(ctx, plan, args, o)
	if err != nil {
		return nil, err
	}
	all := []*Comparison{c}
	if !o.NoBaseline && plan.Procs > 1 {
		sequential, err := plan.Sequential()
		if err != nil {
			return nil, err
		}
		baseline := &Comparison{Predicted: &experiment.Result{Procs: 1, Seconds: c.Predicted.Seconds}}
		if args == nil {
			args, _ = pholdFlags(sequential) // the same model has passed
		}
		baseline.Arguments, all = slices.Concat(args, sequential.SimulatorFlags()), append(all, baseline)
	}
	for range runs {
		for _, each := range all {
			if err := each.measure(ctx, p); err != nil {
				return nil, err
			}
		}
	}
	if !o.NoBaseline {
		c.Speedup = new(all[len(all)-1].Measured.Seconds / c.Measured.Seconds)
	}
	if !plan.ModelsHost() {
		c.Warnings = append(c.Warnings, "the machine is no calibration of this computer, so the two times need not agree; use --machine host")
	}
	if events := float64(c.Measured.Committed) / float64(c.Predicted.Committed); events < 0.9 || events > 1.1 {
		c.Warnings = append(c.Warnings, "ROSS has committed another number of events than the prediction, so its arguments do not make the same model")
	}
	return c, nil
}
