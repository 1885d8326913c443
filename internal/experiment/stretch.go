package experiment

import (
	"context"
	"errors"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/platform"
)

var errStretchOver = errors.New("the stretch is over")

// emulate runs one stretch. The plan's costs must be settled, and its choices made.
func (p *Plan) emulate(ctx context.Context, job kernel.Job, stretch sampling.Stretch, budget *Budget) (t sampling.Timed, err error) {
	if p.Procs > platform.ManyProcs {
		defer platform.FrugalCollector()()
	}
	hardware, err := p.equip(&job, budget)
	if err != nil {
		return t, err
	}
	if job.Quiet, job.From = true, stretch.From; stretch.Ends {
		job.End = stretch.Marks[len(stretch.Marks)-1]
	}
	job.Marks = &kernel.Marks{Times: stretch.Marks, Passed: func(lap *kernel.Lap) {
		if t.Laps = append(t.Laps, lap); len(t.Laps) == 1 && stretch.From != nil {
			hardware.ResetFigures()
		} else {
			t.Measured += lap.Elapsed
		}
		if len(t.Laps) < len(stretch.Marks) {
			return
		}
		if t.Figures = hardware.Figures(max(t.Measured, 1)); stretch.Marks[len(t.Laps)-1] < event.Forever {
			job.Machine.Stop(errStretchOver)
		}
	}}
	if t.Outcome, err = p.model.Run(ctx, job, p.protocolSettings); err != nil && !errors.Is(err, errStretchOver) {
		return t, err
	}
	var calls int64
	for _, lap := range t.Laps {
		calls += lap.Processed + lap.Coasted
	}
	t.Effort, t.AsSurveyed = Effort(p, budget.Spent, calls), hardware.Speeds == nil
	return t, nil
}
