package experiment

import (
	"context"
	"fmt"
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
	repeat := Options{NoBaseline: true, Quiet: true, Stage: o.Stage}
	timings, err := native.Time(ctx, repeat, runs)
	if err != nil {
		return nil, err
	}
	c, err := NewComparison(predicted, timings)
	if err != nil || o.NoBaseline {
		return c, err
	}
	if !native.isBaseline() {
		sequential, err := native.Sequential()
		if err != nil {
			return nil, err
		}
		if timings, err = sequential.Time(ctx, repeat, runs); err != nil {
			return nil, err
		}
	}
	c.Native.SetBaseline(timings.Fastest.Seconds)
	return c, nil
}

// NewComparison sets a prediction beside native runs of the same experiment.
func NewComparison(predicted *Result, native *Timings) (*Comparison, error) {
	seconds := slices.Sorted(slices.Values(native.seconds))
	c := &Comparison{
		Predicted: predicted, Native: native.Fastest, Ratio: ratio(predicted.Seconds, seconds[0]),
		Spread: Spread{len(seconds), seconds[0], seconds[len(seconds)/2], seconds[len(seconds)-1]},
	}
	if c.Native.Digest != predicted.Digest {
		return nil, fmt.Errorf("the native history (digest %s) differs from the emulated one (%s); the check command finds where a model keeps state outside its state type", c.Native.Digest, predicted.Digest)
	}
	if predicted.Plan.modelsHost && c.Native.Procs == predicted.Procs {
		c.Error = new(c.Ratio - 1)
	}
	return c, nil
}

// ModelsHost reports whether the plan's machine is a calibration of this computer.
func (p *Plan) ModelsHost() bool { return p.modelsHost }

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

// Timings are repeated native runs. Other programs on a computer only ever slow a
// run down, so the fastest repeats far better than the mean.
type Timings struct {
	Fastest *Result
	seconds []float64
}

// Add takes what Plan.Run returns, and passes its error on.
func (t *Timings) Add(result *Result, err error) error {
	if err != nil {
		return err
	}
	if t.seconds = append(t.seconds, result.Seconds); t.Fastest == nil || result.Seconds < t.Fastest.Seconds {
		t.Fastest = result
	}
	return nil
}

// Time repeats a native run so many times or, given zero, for a few seconds.
func (p *Plan) Time(ctx context.Context, o Options, runs int) (*Timings, error) {
	const (
		fewest, most     = 3, 41
		enough, patience = 2 * time.Second, 10 * time.Second
	)
	t := &Timings{}
	for began, more := time.Now(), true; more; {
		if err := t.Add(p.Run(ctx, o)); err != nil {
			return nil, err
		}
		n, spent := len(t.seconds), time.Since(began)
		more = n < runs || runs == 0 && (n < most && spent < enough || n < fewest && spent < patience)
	}
	return t, nil
}
