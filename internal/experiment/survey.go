package experiment

import (
	"context"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Survey makes the one sequential pass that sampling and advice rest on. The plan's costs must be settled.
func Survey(ctx context.Context, p *Plan, job kernel.Job) (*kernel.Survey, error) {
	const many = 1_000_000
	cost, err := p.HandlerCost()
	if err != nil {
		return nil, err
	}
	call := cost(units.Work{})
	job.Machine, job.End, job.Seed, job.Costs = platform.NewNative(1), p.End, p.Seed, p.costs
	return p.model.Survey(ctx, job, kernel.Prices{Call: call.Seconds(), Instruction: (cost(units.Work{Instructions: many}) - call).Seconds() / many})
}

// Subject returns the plan as something to sample.
func Subject(p *Plan, s *kernel.Survey) (sampling.Subject, error) {
	const engineInstructions = 300
	timeOf, err := p.workTimer()
	if err != nil {
		return sampling.Subject{}, err
	}
	return sampling.Subject{Survey: s, Procs: p.Procs, Overhead: timeOf(units.Work{Instructions: engineInstructions}).Seconds()}, nil
}
