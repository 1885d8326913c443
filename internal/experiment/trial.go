package experiment

import (
	"cmp"
	"context"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/platform/clock"
)

// runTrial estimates the whole run from the stretches of a trial, one after another. A budget's
// seconds are for the whole run, and its effort for the whole trial.
func (p *Plan) runTrial(ctx context.Context, o Options, job kernel.Job) (*Result, error) {
	// A stretch begins cold and ends with a round of GVT.
	const slack = 1.5
	began, budget := clock.Now(), cmp.Or(o.Budget, &Budget{})
	limit, timed := budget.Seconds, make([]sampling.Timed, len(o.Trial.Stretches))
	defer func() { budget.Seconds = limit }()
	left := slack * limit // any one phase may take nearly all of it
	for i, stretch := range o.Trial.Stretches {
		if limit > 0 && left <= 0 {
			return nil, ErrTooSlow
		}
		var err error
		job.Warn, budget.Seconds = nil, max(left, 0)*o.Trial.Shares[i]
		if p.Machine != nil {
			timed[i], err = p.emulate(ctx, job, stretch, budget)
		} else {
			timed[i], err = p.timeNatively(ctx, job, stretch)
		}
		if err != nil {
			return nil, err
		}
		for _, lap := range timed[i].Laps {
			left -= lap.Elapsed.Seconds() / o.Trial.Shares[i]
		}
	}
	outcome, err := o.Trial.Outcome(timed)
	if err != nil {
		return nil, err
	}
	result, err := p.newResult(outcome, nil, clock.Since(began))
	if err == nil {
		result.Sample = &Sample{Stretches: len(timed), Events: o.Trial.Events, Ageing: 1}
	}
	return result, err
}

func (p *Plan) timeNatively(ctx context.Context, job kernel.Job, stretch sampling.Stretch) (sampling.Timed, error) {
	job.From = stretch.From
	outcome, _, err := p.Until(stretch.Marks[0]).execute(ctx, job, nil)
	if err != nil {
		return sampling.Timed{}, err
	}
	return sampling.Timed{Laps: []*kernel.Lap{outcome.Lap()}}, nil
}
