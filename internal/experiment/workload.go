package experiment

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/check"
	"github.com/twemu/twemu/internal/handlertime"
	"github.com/twemu/twemu/internal/kernel"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// Workload is a named model with settings. Here a model's types are erased, so
// that the commands need not be generic.
type Workload struct {
	Name, About string
	// End is the default end time.
	End sim.Time
	// Defaults returns a pointer to its settings.
	Defaults func() any

	build   func(settings any) model
	ownCode bool // its handler is the user's, whose cost nobody knows
}

// Define returns the workload that build makes from its settings.
func Define[Settings, S, M any](name, about string, end sim.Time, defaults Settings, build func(Settings) *sim.Model[S, M]) Workload {
	return Workload{
		Name: name, About: about, End: end,
		Defaults: func() any { return new(defaults) },
		build:    func(settings any) model { return typedModel[S, M]{build(*settings.(*Settings))} },
	}
}

// model is a sim.Model of any types.
type model interface {
	// run takes a pointer to the settings of one of the Protocols.
	run(ctx context.Context, job kernel.Job, protocol any) (*kernel.Outcome, error)
	check(ctx context.Context, job kernel.Job, procs int) (*check.Report, error)
	timeHandler(ctx context.Context, end sim.Time, seed uint64) (units.Duration, error)
	lps() int
	missing() bool
}

type typedModel[S, M any] struct{ *sim.Model[S, M] }

func (m typedModel[S, M]) lps() int { return m.LPs }

func (m typedModel[S, M]) missing() bool { return m.Model == nil }

func (m typedModel[S, M]) check(ctx context.Context, job kernel.Job, procs int) (*check.Report, error) {
	return kernel.Shielded(m.Model, job.Machine, func(shielded *sim.Model[S, M]) (*check.Report, error) {
		return check.Run(ctx, shielded, job, procs)
	})
}

func (m typedModel[S, M]) timeHandler(ctx context.Context, end sim.Time, seed uint64) (units.Duration, error) {
	model := *m.Model
	model.Place = nil // the measurement runs on one processor, unshielded
	return handlertime.Measure(ctx, &model, end, seed)
}

func (m typedModel[S, M]) run(ctx context.Context, job kernel.Job, protocol any) (*kernel.Outcome, error) {
	return kernel.Shielded(m.Model, job.Machine, func(shielded *sim.Model[S, M]) (*kernel.Outcome, error) {
		return runEngine(ctx, shielded, job, protocol)
	})
}

func runEngine[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, protocol any) (*kernel.Outcome, error) {
	switch settings := protocol.(type) {
	case *seq.Settings:
		return seq.Run(ctx, model, job, *settings)
	case *tw.Settings:
		return tw.Run(ctx, model, job, *settings)
	case *cmb.Settings:
		return cmb.Run(ctx, model, job, *settings)
	case *ctw.Settings:
		return ctw.Run(ctx, model, job, *settings)
	}
	return nil, fmt.Errorf("no engine takes settings of type %T", protocol)
}
