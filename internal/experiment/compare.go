package experiment

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"
)

// Comparison is a prediction beside the clock.
type Comparison struct {
	Predicted *Result `json:"predicted"`
	// Native is the fastest of the native runs.
	Native *Result `json:"native"`
	// Ratio is predicted over native seconds.
	Ratio float64 `json:"ratio"`
	// Error is Ratio less one. It is given only where the two should agree: the
	// machine models this computer, and there was a core for each processor.
	Error  *float64 `json:"error,omitempty"`
	Spread Spread   `json:"native_spread"`
}

// Spread is how the seconds of repeated native runs varied.
type Spread struct {
	Runs    int     `json:"runs"`
	Fastest float64 `json:"fastest"`
	Median  float64 `json:"median"`
	Slowest float64 `json:"slowest"`
}

// Compare runs the plan, which must be emulated, and then natively. With runs
// zero it repeats the native run for a few seconds.
func (p *Plan) Compare(ctx context.Context, o Options, runs int) (*Comparison, error) {
	predicted, err := p.Run(ctx, o)
	if err != nil {
		return nil, err
	}
	native, err := p.Natively()
	if err != nil {
		return nil, err
	}
	c := &Comparison{Predicted: predicted}
	repeat := Options{NoBaseline: true, Quiet: true, Stage: o.Stage}
	if c.Native, c.Spread, err = native.Fastest(ctx, repeat, runs); err != nil {
		return nil, err
	}
	if c.Native.Digest != predicted.Digest {
		return nil, fmt.Errorf("the native history (digest %s) differs from the emulated one (%s); the usual cause is a model that keeps state outside its state type", c.Native.Digest, predicted.Digest)
	}
	if !o.NoBaseline {
		baseline := c.Native
		if !native.isBaseline() {
			sequential, err := native.Sequential()
			if err != nil {
				return nil, err
			}
			if baseline, _, err = sequential.Fastest(ctx, repeat, runs); err != nil {
				return nil, err
			}
		}
		c.Native.SetBaseline(baseline.Seconds)
	}
	if c.Ratio = ratio(predicted.Seconds, c.Native.Seconds); p.modelsHost && native.Procs == p.Procs {
		c.Error = new(c.Ratio - 1)
	}
	return c, nil
}

// Natively returns the plan on real threads, but never more of them than cores.
func (p *Plan) Natively() (*Plan, error) {
	q, f := *p, *p.resolved
	q.Machine, q.Notes, q.resolved = nil, nil, &f
	if q.Procs = min(p.Procs, Cores()); q.Procs < p.Procs {
		q.Notes = []string{fmt.Sprintf("this computer has %d cores, so the native run used %d threads, not %d: the two times are of different set-ups", Cores(), q.Procs, p.Procs)}
	}
	var err error
	f.Procs = q.Procs
	f.Machine, err = withName(Native, struct{}{})
	return &q, err
}

// Fastest repeats a native run and returns the fastest. Other programs on a
// computer only ever slow a run down, so that one repeats far better than the mean.
func (p *Plan) Fastest(ctx context.Context, o Options, runs int) (*Result, Spread, error) {
	const (
		fewest, most     = 3, 41
		enough, patience = 2 * time.Second, 10 * time.Second
	)
	var (
		best    *Result
		seconds []float64
	)
	for began, more := time.Now(), true; more; {
		runtime.GC() // of the run before, which would otherwise fall into this one
		result, err := p.Run(ctx, o)
		if err != nil {
			return nil, Spread{}, err
		}
		if seconds = append(seconds, result.Seconds); best == nil || result.Seconds < best.Seconds {
			best = result
		}
		n, spent := len(seconds), time.Since(began)
		more = n < runs || runs == 0 && (n < most && spent < enough || n < fewest && spent < patience)
	}
	slices.Sort(seconds)
	return best, Spread{len(seconds), seconds[0], seconds[len(seconds)/2], seconds[len(seconds)-1]}, nil
}
