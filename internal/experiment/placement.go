package experiment

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/placement"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

const modelsPlacement = "model"

// place returns the plan's placement, or nil for the model's own.
func (p *Plan) place(ctx context.Context) (sim.Placement, error) {
	if p.resolved.Placement == "traffic" && p.Procs > 1 {
		return p.survey.place(ctx, p.Procs)
	}
	return p.fixedPlacement(), nil
}

// fixedPlacement is place, but with blocks for the placement that takes a pilot run.
func (p *Plan) fixedPlacement() sim.Placement {
	switch p.resolved.Placement {
	case modelsPlacement:
		return nil
	case "round_robin":
		return sim.RoundRobin
	}
	return sim.Blocks
}

// survey is a model's traffic, measured when first needed. All plans that are
// derived from one share its survey.
type survey struct {
	plan    *Plan
	catalog *Catalog
	mutex   sync.Mutex
	traffic *placement.Traffic
	places  sync.Map // by processor count
}

var errSeenEnough = errors.New("the pilot run has seen enough")

func (s *survey) place(ctx context.Context, procs int) (sim.Placement, error) {
	if err := s.measure(ctx); err != nil {
		return nil, err
	}
	place, _ := s.places.LoadOrStore(procs, sync.OnceValue(func() sim.Placement {
		defer s.catalog.Stage("placing the LPs", nil)()
		return s.traffic.Place(procs)
	}))
	return place.(func() sim.Placement)(), nil
}

func (s *survey) measure(ctx context.Context) error {
	const fewestEvents, eventsPerLP = 1_000_000, 100
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.traffic != nil {
		return nil
	}
	p, err := s.plan.WithCosts(ctx)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	meter, most, seen := placement.NewMeter(p.LPs()), max(fewestEvents, eventsPerLP*p.LPs()), 0
	var reached kernel.Progress
	defer s.catalog.Stage("measuring the traffic between LPs", ShareFunc(func() float64 {
		r := reached.Read()
		return max(r.Share(), float64(r.Committed)/float64(most))
	}))()
	err = p.pilot(ctx, kernel.Job{Progress: &reached, Record: func(e kernel.Committed) {
		if seen == most {
			stop(errSeenEnough)
			return
		}
		seen++
		meter.Record(e)
	}})
	if err != nil && seen < most {
		return fmt.Errorf("the sequential pilot run of placement=traffic failed: %w", err)
	}
	// Measured costs cover the whole run, also where the pilot does not.
	for lp := sim.LP(0); p.costs != nil && int(lp) < p.LPs(); lp++ {
		meter.AddLoad(lp, int64(p.costs.WorkOf(lp)*float64(seen)/float64(max(p.costs.Summary.Events, 1))))
	}
	s.traffic = meter.Traffic()
	return nil
}

// Pilot runs the model sequentially for the sake of its events alone. It prints
// nothing, and neither spins for stated work nor emulates a cache.
func (p *Plan) Pilot(ctx context.Context, progress *kernel.Progress, record func(kernel.Committed)) error {
	p, err := p.WithCosts(ctx)
	if err != nil {
		return err
	}
	return p.pilot(ctx, kernel.Job{Costs: p.costs, Record: record, Progress: progress})
}

// PilotUnmeasured is Pilot without the measured costs.
func (p *Plan) PilotUnmeasured(ctx context.Context, record func(kernel.Committed)) error {
	return p.pilot(ctx, kernel.Job{Record: record})
}

func (p *Plan) pilot(ctx context.Context, job kernel.Job) error {
	job.Machine = emu.New(&emu.Hardware{Processors: 1, Memory: idealMemory{}})
	job.End, job.Seed, job.Quiet = p.End, p.Seed, true
	_, err := p.model.Run(ctx, job, new(seq.Defaults()))
	return err
}

type idealMemory struct{}

func (idealMemory) Access(int, platform.Addr, units.Bytes, platform.Mode, units.Duration) units.Duration {
	return 0
}
