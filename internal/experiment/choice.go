package experiment

import (
	"context"
	"strconv"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
)

// chosen returns the plan with the settings that its protocol leaves to a trial. The trial is
// emulated even for a native run, so that the same command always makes the same choice.
func (p *Plan) chosen(ctx context.Context, place sim.Placement) (*Plan, error) {
	if p.protocol.Candidates == nil {
		return p, nil
	}
	candidates := p.protocol.Candidates(p.protocolSettings, p.LPs())
	if len(candidates) == 0 {
		return p, nil
	}
	best, err := p.fastestOf(ctx, candidates, place)
	if err != nil {
		return nil, err
	}
	q, f := *p, *p.resolved
	q.protocolSettings, q.resolved = best.Settings, &f
	if len(candidates) > 1 {
		q.choice = best.Name
	}
	f.Protocol, err = withName(q.Protocol, q.protocolSettings)
	return &q, err
}

func (p *Plan) fastestOf(ctx context.Context, candidates []protocol.Candidate, place sim.Placement) (best protocol.Candidate, err error) {
	const fewestEvents, mostEvents, clearLead = 4000, 40_000, 0.9
	if best = candidates[0]; len(candidates) == 1 {
		return best, nil
	}
	trial := *p
	trial.End = p.model.Rehearse(ctx, kernel.Job{End: p.End, Seed: p.Seed}, min(max(4*p.LPs(), 32*p.Procs, fewestEvents), mostEvents)).Until
	if trial.End == 0 {
		return best, context.Cause(ctx)
	}
	if p.Machine == nil {
		if trial.Machine, err = p.standInMachine(); err != nil {
			return best, err
		}
	}
	trial.onProcesses = false
	var toBeat float64
	for _, c := range candidates {
		trial.protocolSettings = c.Settings
		outcome, _, err := trial.execute(ctx, kernel.Job{Quiet: true, Place: place}, &Budget{Seconds: toBeat})
		if err != nil && toBeat == 0 || err == nil && outcome.Committed == 0 {
			break // the run itself reports the fault
		}
		if err == nil && (toBeat == 0 || outcome.Elapsed.Seconds() < toBeat) {
			best, toBeat = c, clearLead*outcome.Elapsed.Seconds()
		}
	}
	return best, context.Cause(ctx)
}

func (p *Plan) standInMachine() (*machine.Machine, error) {
	name := "multicore"
	if p.onProcesses {
		name = "infiniband"
	}
	settings, err := machine.Open(name)
	if err != nil {
		return nil, err
	}
	if err := settings.Set("processors", strconv.Itoa(p.Procs), "the trial"); err != nil {
		return nil, err
	}
	return machine.Decode(settings)
}

// Choice returns the setting that a trial has chosen, as KEY=VALUE, if any.
func Choice(r *Result) string { return r.Plan.choice }
