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
	switch name := p.resolved.Placement; {
	case name == modelsPlacement:
		return nil, nil
	case name == "round_robin":
		return sim.RoundRobin, nil
	case name == "blocks" || p.Procs == 1:
		return sim.Blocks, nil
	}
	return p.survey.place(ctx, p.Procs)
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
	place, known := s.places.Load(procs)
	if !known {
		defer s.catalog.Stage("placing the LPs", nil)()
		place = s.traffic.Place(procs)
		s.places.Store(procs, place)
	}
	return place.(sim.Placement), nil
}

func (s *survey) measure(ctx context.Context) error {
	const fewestEvents, eventsPerLP = 1_000_000, 100
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.traffic != nil {
		return nil
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	meter, left := placement.NewMeter(s.plan.LPs()), max(fewestEvents, eventsPerLP*s.plan.LPs())
	var reached kernel.Progress
	most := float64(left)
	defer s.catalog.Stage("measuring the traffic between LPs", ShareFunc(func() float64 {
		r := reached.Read()
		return max(r.Share(), float64(r.Committed)/most)
	}))()
	err := s.plan.Pilot(ctx, &reached, func(e kernel.Committed) {
		if left--; left >= 0 {
			meter.Record(e)
		} else {
			stop(errSeenEnough)
		}
	})
	if err != nil && left >= 0 {
		return fmt.Errorf("the sequential pilot run of placement=traffic failed: %w", err)
	}
	s.traffic = meter.Traffic()
	return nil
}

// Pilot runs the model sequentially for the sake of its events alone. It prints
// nothing, and neither spins for stated work nor emulates a cache.
func (p *Plan) Pilot(ctx context.Context, progress *kernel.Progress, record func(kernel.Committed)) error {
	_, err := p.model.Run(ctx, kernel.Job{
		Machine: emu.New(&emu.Hardware{Processors: 1, Memory: idealMemory{}}),
		End:     p.End, Seed: p.Seed, Place: sim.Blocks, Quiet: true, Record: record, Progress: progress,
	}, new(seq.Defaults()))
	return err
}

type idealMemory struct{}

func (idealMemory) Access(int, platform.Addr, units.Bytes, platform.Mode, units.Duration) units.Duration {
	return 0
}
