package experiment

import (
	"context"
	"errors"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// About what things take the computer that emulates. They only decide how much is sampled.
const (
	secondsPerNativeEvent = 75e-9
	secondsPerAccess      = 60e-9
	secondsPerInstruction = 0.1e-9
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
	t.Effort = p.Effort(budget.Spent, calls)
	return t, nil
}

// Effort returns about the seconds that it takes to emulate so much of a [Budget]'s effort, and so many calls of the handler.
func (p *Plan) Effort(spent, calls int64) float64 {
	const crowded, mostCrowding = 128, 3 // on many processors the host's caches hold less of each
	return float64(float64(spent)*secondsPerAccess*(1+min(float64(p.Procs)/crowded, mostCrowding))) + float64(float64(calls)*p.nativeHandlerSeconds())
}

func (p *Plan) nativeHandlerSeconds() float64 {
	if p.costs == nil {
		return 0
	}
	return p.costs.Summary.Mean * secondsPerInstruction
}

// NativeSeconds returns about how long a surveyed run takes natively, by counts alone.
func (p *Plan) NativeSeconds(s *kernel.Survey) float64 {
	return float64(float64(s.Outcome.Committed)*(secondsPerNativeEvent+p.nativeHandlerSeconds())) + s.Stated
}

// Subject returns the plan as something to sample.
func (p *Plan) Subject(s *kernel.Survey) (sampling.Subject, error) {
	const engineInstructions = 300
	timeOf, err := p.workTimer()
	if err != nil {
		return sampling.Subject{}, err
	}
	return sampling.Subject{Survey: s, Procs: p.Procs, Overhead: timeOf(units.Work{Instructions: engineInstructions}).Seconds()}, nil
}
