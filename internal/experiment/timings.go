package experiment

import (
	"context"
	"fmt"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/calibrate"
)

// Timings are repeated native runs. Other programs on a computer only ever slow a
// run down, so the fastest repeats far better than the mean.
type Timings struct {
	plan *Plan
	// watch tells how the computer differs from what the prediction assumes.
	watch func() calibrate.Conditions

	// fastest is among the runs whose threads were placed as in calibration, if there are any.
	fastest *Result
	seconds []float64
	placed  int // such runs
	calm    int // those of them around which no core was slowed
}

func newTimings(native *Plan) *Timings {
	return &Timings{plan: native, watch: func() (asModelled calibrate.Conditions) { return asModelled }}
}

// NewTimings prepares to time natively what the plan predicts.
func (p *Plan) NewTimings(ctx context.Context) (*Timings, error) {
	native, err := p.natively()
	t := newTimings(native)
	if err == nil && p.modelsHost {
		var pairs calibrate.Pairs
		if p.modelsMPI {
			pairs = p.catalog.Processes.pairs(native.Procs)
		}
		t.watch, err = calibrate.Watch(ctx, p.Machine, native.Procs, pairs)
	}
	return t, err
}

// Add makes one more run.
func (t *Timings) Add(ctx context.Context, o Options) error {
	before := t.watch()
	result, err := t.plan.Run(ctx, o)
	if err == nil {
		t.record(result, before, t.watch())
	}
	return err
}

// record lets a slowed run compete, since it can only lose, but not a moved one.
func (t *Timings) record(result *Result, before, after calibrate.Conditions) {
	t.seconds = append(t.seconds, result.Seconds)
	placed := !before.Moved && !after.Moved
	if placed {
		if t.placed++; t.placed == 1 {
			t.fastest = nil
		}
		if !before.Slowed && !after.Slowed {
			t.calm++
		}
	}
	if (placed || t.placed == 0) && (t.fastest == nil || result.Seconds < t.fastest.Seconds) {
		t.fastest = result
	}
}

// Undisturbed returns how many runs met the conditions of the calibration.
func (t *Timings) Undisturbed() int { return t.calm }

// repeat makes so many runs or, given zero, runs for a few seconds.
func (t *Timings) repeat(ctx context.Context, o Options, runs int) error {
	const (
		fewest, several, most = 3, 9, 61
		enough, patience      = 3 * time.Second, 12 * time.Second
	)
	if stage := o.Stage; stage != nil {
		o.Stage = func(name string, progress *kernel.Progress) {
			if name = fmt.Sprintf("%s natively, run %d", name, len(t.seconds)+1); runs > 0 {
				name += fmt.Sprint(" of ", runs)
			}
			stage(name, progress)
		}
	}
	for began, more := time.Now(), true; more; {
		if err := t.Add(ctx, o); err != nil {
			return err
		}
		n, spent := len(t.seconds), time.Since(began)
		// While runs are disturbed, it waits a while for a better spell.
		wanted := min(max(n, fewest), several)
		more = n < runs || runs == 0 && (n < most && spent < enough || t.calm < wanted && spent < patience)
	}
	return nil
}
