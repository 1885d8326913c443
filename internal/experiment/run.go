package experiment

import (
	"context"
	"errors"
	"fmt"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/units"
)

// Options say how a plan is run and watched. The zero value will do.
type Options struct {
	// NoBaseline skips the sequential run that gives the speedup and checks the digest.
	NoBaseline bool
	// Baselines, if set, lets runs share their sequential runs.
	Baselines *Baselines
	// Quiet drops what the model itself outputs.
	Quiet bool
	// Budget, if set, limits an emulated run. It does not cover the baseline.
	Budget *Budget
	// Sample, if set, has an emulated run estimated.
	Sample *Sampling
	// Trial, if set, is all that is run. The result is a rough estimate, and has no baseline.
	Trial *sampling.Trial

	Record   func(kernel.Committed)
	Observer kernel.Observer
	// Stage is called as each run begins, with what it is and how to follow it.
	Stage func(name string, progress *kernel.Progress)
	// Warn receives advice before the run. The result repeats it.
	Warn func(string)
}

// Run carries the plan out.
func (p *Plan) Run(ctx context.Context, o Options) (*Result, error) {
	var warnings []string
	var err error
	if p.onProcesses && !p.protocol.Sequential && o.Observer != nil {
		return nil, input.Errorf("--report and --timeline watch every event, which they cannot do across processes; use --machine native, or a file from calibrate --mpi")
	}
	if o.Sample != nil && p.Machine == nil {
		return nil, input.Errorf("--sample estimates an emulated run, and a native one is measured whole; leave it out, or use --machine host")
	}
	if p.Machine != nil || o.Record != nil { // natively a handler takes its own time
		if p, err = p.WithCosts(ctx); err != nil {
			return nil, err
		}
	}
	job := kernel.Job{Quiet: o.Quiet, Record: o.Record, Observer: o.Observer, Warn: func(text string) {
		if warnings = append(warnings, text); o.Warn != nil {
			o.Warn(text)
		}
	}}
	if job.Place, err = p.place(ctx); err != nil {
		return nil, err
	}
	if p, err = p.chosen(ctx, job.Place); err != nil {
		return nil, err
	}
	var result *Result
	switch {
	case o.Trial != nil:
		result, err = p.runTrial(ctx, o, job)
	case o.Sample != nil:
		result, err = p.runSampled(ctx, o, job)
	default:
		result, err = p.runWhole(ctx, o, job)
	}
	if err != nil {
		return nil, err
	}
	result.Warnings = append(result.Warnings, warnings...)
	return result, nil
}

// follow announces a stage, if anyone follows the run.
func (o *Options) follow(name string) *kernel.Progress {
	if o.Stage == nil {
		return nil
	}
	progress := &kernel.Progress{}
	o.Stage(name, progress)
	return progress
}

func (p *Plan) runWhole(ctx context.Context, o Options, job kernel.Job) (*Result, error) {
	job.Progress = o.follow(p.Protocol)
	began := clock.Now()
	outcome, figures, err := p.execute(ctx, job, o.Budget)
	if err != nil {
		return nil, err
	}
	result, err := p.newResult(outcome, figures, clock.Since(began))
	if err != nil {
		return nil, err
	}
	if warning := p.checkCosts(outcome); warning != "" {
		job.Warn(warning)
	}
	result.checkLength("the run", result.Seconds, o.Warn)
	if o.NoBaseline {
		return result, nil
	}
	baseline := outcome
	if !p.isBaseline() {
		if baseline, err = o.Baselines.get(ctx, p, o.Stage); err != nil {
			return result, withoutBaseline(ctx, err, job.Warn)
		}
		result.checkLength("the sequential baseline", baseline.Elapsed.Seconds(), o.Warn)
	}
	if err := result.Verify(baseline.Committed, fmt.Sprintf("%016x", baseline.Digest)); err != nil {
		return nil, err
	}
	result.SetBaseline(baseline.Elapsed.Seconds())
	return result, nil
}

// withoutBaseline returns nil if a result may stand although its baseline has failed.
func withoutBaseline(ctx context.Context, err error, warn func(string)) error {
	switch {
	case errors.Is(err, platform.ErrClockOverflow), errors.As(err, new(*kernel.TooLarge)):
		warn("there is no speedup, and the history is not checked: in the sequential baseline " + err.Error())
		return nil
	case err != nil && ctx.Err() == nil:
		return fmt.Errorf("the run finished, but its sequential baseline failed (--no-baseline skips it): %w", err)
	}
	return err
}

const whyHistoriesDiffer = "the usual cause is a model that keeps state outside its state type, or is not deterministic: the check command finds where"

// Verify returns an error unless the result has the history of a sequential run.
func (r *Result) Verify(committed int64, digest string) error {
	if r.Digest == digest && r.Committed == committed {
		return nil
	}
	return fmt.Errorf("the history differs from the sequential one: %s committed %d events with digest %s, and seq %d with %s; %s",
		r.Plan.Protocol, r.Committed, r.Digest, committed, digest, whyHistoriesDiffer)
}

func (p *Plan) isBaseline() bool {
	own, ok := p.protocolSettings.(*seq.Settings)
	return ok && *own == p.resolved.Baseline
}

// Sequential returns the plan of the baseline.
func (p *Plan) Sequential() (*Plan, error) {
	q, f := *p, *p.resolved
	q.protocol, q.protocolSettings, q.resolved = protocol.Of[seq.Settings](), &f.Baseline, &f
	q.Protocol = q.protocol.Name
	q.Procs, f.Procs, f.Placement = 1, 1, modelsPlacement
	var err error
	f.Protocol, err = withName(q.Protocol, q.protocolSettings)
	return &q, err
}

func (p *Plan) execute(ctx context.Context, job kernel.Job, budget *Budget) (*kernel.Outcome, []emu.Figure, error) {
	job.End, job.Seed, job.Costs = p.End, p.Seed, p.costs
	if p.onProcesses && !p.protocol.Sequential {
		outcome, err := p.executeOnProcesses(ctx, job)
		return outcome, nil, err
	} else if p.Machine == nil {
		job.Machine = platform.NewTied(p.Procs, p.cpus)
		outcome, err := p.model.Run(ctx, job, p.protocolSettings)
		return outcome, nil, err
	}
	if p.Procs > platform.ManyProcs {
		defer platform.FrugalCollector()()
	}
	hardware, err := p.equip(&job, budget)
	if err != nil {
		return nil, nil, err
	}
	outcome, err := p.model.Run(ctx, job, p.protocolSettings)
	if err != nil {
		return nil, nil, err
	}
	return outcome, hardware.Figures(outcome.Elapsed), nil
}

// equip gives a job the plan's emulated machine.
func (p *Plan) equip(job *kernel.Job, budget *Budget) (*emu.Hardware, error) {
	hardware, err := p.hardware(p.Procs)
	if err != nil {
		return nil, err
	}
	if job.End, job.Seed = p.End, p.Seed; p.simulator != nil {
		job.Sizes = p.simulator.Sizes()
	}
	if p.costs != nil {
		cores := p.Machine.Processors
		if hardware.Network != nil {
			cores = max(hardware.CoresPerNode, 1)
		}
		job.Costs = p.costs.On(p.Procs, min(float64(p.Procs)/float64(cores), 1))
	}
	job.Machine, job.HandlerTime = budget.machine(*hardware), p.handlerTime(&hardware.Costs)
	return hardware, nil
}

// handlerTime is never zero, which to a job would mean that none is known.
func (p *Plan) handlerTime(costs *platform.Costs) units.Duration {
	if p.resolved.Handler.Auto {
		return costs.Ops[platform.OpHandle]
	}
	return max(costs.Time(p.resolved.Handler.Value), 1)
}
