package experiment

import (
	"context"
	"encoding/json"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/modelfile"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// resolveTracedWork gives a trace's events their work from its running time, if it has one.
func (p *Plan) resolveTracedWork(ctx context.Context, settings any) error {
	trace, isTrace := settings.(modelfile.Timed)
	if !isTrace || p.catalog.asFirstReleased {
		return nil
	}
	timed, notes, err := trace.SettleTimes(func() (*modelfile.Tracer, error) { return p.tracer(ctx) })
	if p.Notes = append(p.Notes, notes...); err != nil || !timed {
		return err
	}
	if p.resolved.Handler.Auto { // the work is all that the handler took
		p.resolved.Handler = units.OrAuto[units.Work]{}
	}
	return p.build(settings)
}

// tracer is the plan's simulator if that writes traces, or else ROSS. It ran on the plan's
// machine if that is a calibration, or else on the built-in one of today.
func (p *Plan) tracer(ctx context.Context) (_ *modelfile.Tracer, err error) {
	const mostEvents = 400_000
	q, f := *p, *p.resolved
	q.resolved, f.Handler = &f, units.OrAuto[units.Work]{}
	if q.simulator == nil || q.simulator.Tracing == nil {
		named := conf.New(simulatorKey)
		if err := named.Set("name", "ross", "the trace"); err != nil {
			return nil, err
		}
		if q.simulator, err = openSimulator(named); err != nil {
			return nil, err
		}
	}
	if !f.Machine.Has("computer") {
		if f.Machine, err = machine.Open("multicore"); err != nil {
			return nil, err
		}
		if q.Machine, err = machine.Decode(f.Machine); err != nil {
			return nil, err
		}
	}
	f.Baseline = baselineOf(q.simulator)
	sequential, err := q.Sequential()
	if err != nil {
		return nil, err
	}
	identity, err := json.Marshal([]any{f.Machine, f.Simulator})
	return &modelfile.Tracer{Tracing: *q.simulator.Tracing, Identity: string(identity), PerEvent: func() (units.Duration, error) {
		defer p.catalog.Stage("emulating the traced run", nil)()
		sequential.End = p.workload.End
		if opening := p.model.Rehearse(ctx, kernel.Job{End: sequential.End}, mostEvents); opening.Until > 0 {
			sequential.End = opening.Until
		}
		outcome, _, err := sequential.execute(ctx, kernel.Job{Quiet: true}, nil)
		if err != nil {
			return 0, err
		}
		return outcome.Elapsed / units.Duration(max(outcome.Committed, 1)), nil
	}}, err
}
