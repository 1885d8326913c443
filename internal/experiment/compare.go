package experiment

import (
	"context"
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/files/input"

	"github.com/twemu/twemu/internal/measure/calibrate"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/report/display"
)

// Comparison is a prediction beside the clock.
type Comparison struct {
	Predicted *Result `json:"predicted"`
	// Native is the fastest of the native runs, among those with threads placed as in calibration if there are any.
	Native *Result `json:"native"`
	// Ratio is predicted over native seconds.
	Ratio float64 `json:"ratio"`
	// Error is Ratio less one. It is given only where the two should agree: the
	// machine models this computer, there was a whole core for each processor, and the
	// run was long enough for the clock.
	Error  *float64 `json:"error,omitempty"`
	Spread Spread   `json:"native_spread"`
}

// Spread is how the seconds of repeated native runs varied.
type Spread struct {
	Runs    int     `json:"runs"`
	Fastest float64 `json:"fastest"`
	Median  float64 `json:"median"`
	Slowest float64 `json:"slowest"`
	// Disturbed counts the runs whose threads were placed otherwise than in calibration,
	// or on a core that something else was slowing.
	Disturbed int `json:"disturbed"`
}

// Compare runs the plan, which must be emulated, and then natively. With runs
// zero it repeats the native run for a few seconds.
func (p *Plan) Compare(ctx context.Context, o Options, runs int) (*Comparison, error) {
	if p.simulator != nil {
		return nil, input.Errorf("twemu cannot run %s itself; for ROSS, give compare its program with --program", p.simulator.Name)
	}
	if p.modelsMPI {
		if err := p.catalog.Processes.Join(ctx); err != nil {
			return nil, err
		}
	}
	predicted, err := p.Run(ctx, o)
	if err != nil {
		return nil, err
	}
	timings, err := predicted.Plan.NewTimings(ctx)
	if err != nil {
		return nil, err
	}
	native := timings.plan
	repeat := Options{NoBaseline: true, Quiet: true, Stage: o.Stage}
	if err := timings.repeat(ctx, repeat, runs); err != nil {
		return nil, err
	}
	c, err := NewComparison(predicted, timings)
	if err == nil && p.modelsHost {
		var drift string
		if drift, err = calibrate.Drift(ctx, p.Machine); drift != "" {
			c.Native.Warnings = append(c.Native.Warnings, drift)
		}
	}
	if err != nil || o.NoBaseline {
		return c, err
	}
	if !native.isBaseline() {
		sequential, err := native.Sequential()
		if err != nil {
			return nil, err
		}
		timings = newTimings(sequential)
		if err := timings.repeat(ctx, repeat, runs); err != nil {
			return nil, err
		}
		c.Native.checkLength("the sequential baseline", timings.fastest.Seconds, nil)
	}
	c.Native.SetBaseline(timings.fastest.Seconds)
	return c, nil
}

// NewComparison sets a prediction beside native runs of the same experiment.
func NewComparison(predicted *Result, native *Timings) (*Comparison, error) {
	seconds := slices.Sorted(slices.Values(native.seconds))
	c := &Comparison{
		Predicted: predicted, Native: native.fastest, Ratio: ratio(predicted.Seconds, native.fastest.Seconds),
		Spread: Spread{len(seconds), seconds[0], seconds[len(seconds)/2], seconds[len(seconds)-1], len(seconds) - native.calm},
	}
	if c.Native.Digest != predicted.Digest {
		return nil, fmt.Errorf("the native history (digest %s) differs from the emulated one (%s); the check command finds where a model keeps state outside its state type", c.Native.Digest, predicted.Digest)
	}
	switch {
	case native.placed == 0 && native.plan.onProcesses:
		c.Native.Warnings = append(c.Native.Warnings, "around every native run, messages took over 1.5 times as long or as short as in calibration; select the same MPI and transport, or calibrate again")
	case native.placed == 0:
		c.Native.Warnings = append(c.Native.Warnings, "in every native run the threads were nearer or further apart than in calibration; compare again later, or calibrate again")
	case native.calm == 0:
		c.Native.Warnings = append(c.Native.Warnings, "something else slowed a core around every native run; compare again when the computer is quiet")
	}
	if predicted.Plan.modelsHost && c.Native.Procs == predicted.Procs && c.Native.wellTimed() {
		c.Error = new(c.Ratio - 1)
	}
	return c, nil
}

// ModelsMPI reports whether the plan's machine is a calibration of MPI.
func (p *Plan) ModelsMPI() bool { return p.modelsMPI }

// ModelsHost reports whether the plan's machine is a calibration of this computer.
func (p *Plan) ModelsHost() bool { return p.modelsHost }

// natively returns the plan on MPI, if its machine is a calibration of that. Otherwise it is on real threads, but never more of them than cores.
func (p *Plan) natively() (*Plan, error) {
	q, f := *p, *p.resolved
	q.Machine, q.Notes, q.resolved = nil, nil, &f
	if p.modelsMPI {
		var err error
		q.onProcesses = true
		f.Machine, err = withName(MPI, struct{}{})
		return &q, err
	}
	if p.modelsHost {
		q.cpus = calibrate.CPUsOf(p.Machine)
	}
	if q.Procs = min(p.Procs, Cores()); q.Procs < p.Procs {
		q.Notes = []string{fmt.Sprintf("this computer has %s, so the native run used %s, not %d: the two times are of different set-ups", hostcache.DescribeCores(), display.Plural(q.Procs, "thread"), p.Procs)}
	}
	q.noteCores()
	var err error
	f.Procs = q.Procs
	f.Machine, err = withName(Native, struct{}{})
	return &q, err
}
