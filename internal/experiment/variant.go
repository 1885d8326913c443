package experiment

import (
	"context"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/check"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Vary is Resolve for a draft that differs from the plan's own only in protocol,
// procs and placement. It does not read the machine or build the model again.
func (p *Plan) Vary(d *Draft) (*Plan, error) {
	given := newFile()
	if err := d.Settings.Clone().Decode(given); err != nil {
		return nil, err
	}
	q, f := *p, *p.resolved
	f.Protocol, f.Placement, q.resolved = given.Protocol, given.Placement, &f
	if err := q.resolveProtocol(); err != nil {
		return nil, err
	}
	if given.Procs > 0 {
		q.Procs = given.Procs
	}
	return &q, q.resolveProcs(d)
}

// Until returns the plan with another end. Its placement stays as it is.
func (p *Plan) Until(end sim.Time) *Plan {
	q, f := *p, *p.resolved
	if q.resolved = &f; end != p.End {
		q.End, f.End = end, &end
	}
	return &q
}

// HandlerCost returns what an event of the plan's [Plan.Pilot] takes on its machine, given its work.
func (p *Plan) HandlerCost() (func(units.Work) units.Duration, error) {
	timeOf, err := p.workTimer()
	if err != nil || p.source != nil { // the work includes the measured cost
		return timeOf, err
	}
	call := timeOf(units.Work{Instructions: platform.Ops[platform.OpHandle].Instructions})
	if p.Machine != nil {
		hardware, err := p.hardware(1)
		if err != nil {
			return nil, err
		}
		call = p.handlerTime(&hardware.Costs)
	}
	return func(w units.Work) units.Duration { return timeOf(w) + call }, nil
}

// workTimer returns how long work takes on the plan's machine. Natively that is rough.
func (p *Plan) workTimer() (func(units.Work) units.Duration, error) {
	if p.Machine == nil {
		return platform.NewNative(1).Procs[0].Estimate, nil
	}
	hardware, err := p.hardware(1)
	if err != nil {
		return nil, err
	}
	costs := hardware.Costs
	return costs.Time, nil
}

// Check runs the model in the checking mode.
func (p *Plan) Check(ctx context.Context, progress *kernel.Progress) (*check.Report, error) {
	return p.model.Check(ctx, kernel.Job{Machine: platform.NewNative(1), End: p.End, Seed: p.Seed, Progress: progress}, p.Procs)
}
