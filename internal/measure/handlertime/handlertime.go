// Package handlertime measures what each call of a model's handler costs.
//
// One sequential native pass times every call by itself. That tells how the costs
// are spread, but not what a light call costs: reading the clock takes as long, and
// keeps the call from overlapping with the engine. So the opening of the run is also
// timed in groups of events, with the handler and with a stand-in that only repeats
// its sends and memory accesses. The difference sets the level of the light calls. The
// engine's steps and its cache misses are in both, and are left to the machine model.
package handlertime

import (
	"cmp"
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/intercept"
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// heavyFrom is the time from which the clock's own cost no longer matters.
const heavyFrom = 2 * units.Microsecond

// Request says which run to measure.
type Request struct {
	Subject intercept.Subject
	End     event.Time
	Seed    uint64
	// Progress, if set, follows the pass.
	Progress *kernel.Progress
	// Footprint is about how much data the model keeps outside its states.
	Footprint units.Bytes
	// Core, if set, is a probe that knows more of this computer than a new one.
	Core *sharedcore.Probe
}

func (r *Request) job() kernel.Job {
	return kernel.Job{Machine: platform.NewNative(1), End: r.End, Seed: r.Seed}
}

// Measure returns the costs of the handler's calls, apart from the work that they state.
func Measure(ctx context.Context, r Request) (*costs.Table, error) {
	o, err := recordOpening(ctx, r)
	if err != nil {
		return nil, err
	}
	if err := o.timeInGroups(ctx); err != nil {
		return nil, err
	}
	o.timeInstructions()
	p := newPass(o)
	job := r.job()
	job.Progress = r.Progress
	outcome, err := r.Subject.Run(ctx, job, p.each)
	if err != nil {
		return nil, err
	}
	t := p.tally.table(p.lightOffset(), o.instruction())
	t.ClassField, t.Seed, t.Digest = o.classField.Path, r.Seed, fmt.Sprintf("%016x", outcome.Digest)
	t.Footprint, t.Halved, t.Collecting = int64(r.Footprint), o.halved(), o.collecting(t.Summary)
	if r.End < event.Forever {
		t.End = &r.End
	}
	t.Doubt = cmp.Or(o.doubt(t.Summary.Mean*o.instruction()), p.doubt())
	return t, nil
}

// Light returns the mean time of a handler that has no heavy calls, over the opening of a run.
func Light(ctx context.Context, r Request) (units.Duration, error) {
	o, err := recordOpening(ctx, r)
	if err != nil {
		return 0, err
	}
	err = o.timeInGroups(ctx)
	return units.Duration(max(o.lightMean(), 0)), err
}
