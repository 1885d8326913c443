package experiment

import (
	"context"
	"time"

	"github.com/twemu/twemu/internal/calibrate"
)

// Timings are repeated native runs. Other programs on a computer only ever slow a
// run down, so the fastest repeats far better than the mean.
type Timings struct {
	plan *Plan
	// asModelled, if set, tells whether the computer is as the prediction assumes.
	asModelled func() bool

	fastest     *Result
	seconds     []float64
	undisturbed int // runs before and after which it was
}

// NewTimings prepares to time natively what the plan predicts.
func (p *Plan) NewTimings(ctx context.Context) (*Timings, error) {
	native, err := p.natively()
	t := &Timings{plan: native}
	if err == nil && p.modelsHost && native.Procs > 1 {
		t.asModelled, err = calibrate.AsModelled(ctx, p.Machine)
	}
	return t, err
}

// Add makes one more run.
func (t *Timings) Add(ctx context.Context, o Options) error {
	undisturbed := t.asModelled == nil || t.asModelled()
	result, err := t.plan.Run(ctx, o)
	if err != nil {
		return err
	}
	t.seconds = append(t.seconds, result.Seconds)
	if undisturbed = undisturbed && (t.asModelled == nil || t.asModelled()); undisturbed {
		if t.undisturbed++; t.undisturbed == 1 {
			t.fastest = nil
		}
	}
	if (undisturbed || t.undisturbed == 0) && (t.fastest == nil || result.Seconds < t.fastest.Seconds) {
		t.fastest = result
	}
	return nil
}

// Undisturbed returns how many runs count.
func (t *Timings) Undisturbed() int { return t.undisturbed }

// repeat makes so many runs or, given zero, runs for a few seconds.
func (t *Timings) repeat(ctx context.Context, o Options, runs int) error {
	const (
		fewest, several, most = 3, 9, 61
		enough, patience      = 3 * time.Second, 12 * time.Second
	)
	for began, more := time.Now(), true; more; {
		if err := t.Add(ctx, o); err != nil {
			return err
		}
		n, spent := len(t.seconds), time.Since(began)
		// Disturbed runs do not count, so it waits a while for a better spell.
		wanted := min(max(n, fewest), several)
		more = n < runs || runs == 0 && (n < most && spent < enough || t.undisturbed < wanted && spent < patience)
	}
	return nil
}
