// Package workload erases a model's types, so that the commands need not be generic.
//
// Every model compiles its own copy of the engines, in the package that calls [Define].
// Packages builtin and modelfile do so apart from the rest, and side by side.
package workload

import (
	"context"
	"strconv"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/check"
	"github.com/twemu/twemu/internal/measure/intercept"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Workload is a named model with settings.
type Workload struct {
	Name, About string
	// End is the default end time.
	End sim.Time
	// Defaults returns a pointer to its settings.
	Defaults func() any

	build  func(settings any) Model
	lpName func(sim.LP) string                               // nil if LPs go by their numbers
	review func(settings any) (end sim.Time, notes []string) // nil if End holds, and there is nothing to note
}

// Define returns the workload that build makes from its settings.
func Define[Settings, S, M any](name, about string, end sim.Time, defaults Settings, build func(Settings) *sim.Model[S, M]) Workload {
	return define(name, about, end, defaults, func(s Settings) Model { return erase(build(s)) })
}

func define[Settings any](name, about string, end sim.Time, defaults Settings, build func(Settings) Model) Workload {
	return Workload{
		Name: name, About: about, End: end,
		Defaults: func() any { return new(defaults) },
		build:    func(settings any) Model { return build(*settings.(*Settings)) },
	}
}

func erase[S, M any](model *sim.Model[S, M]) Model {
	if model == nil {
		return nil
	}
	return &typed[S, M]{model}
}

// Build makes the model of w, given a pointer to its settings. It returns nil if the workload does.
func Build(w Workload, settings any) (Model, error) {
	return kernel.Build(func() Model { return w.build(settings) })
}

// WithLPNames returns w with other names for its LPs than their numbers.
func WithLPNames(w Workload, name func(sim.LP) string) Workload {
	w.lpName = name
	return w
}

// WithReview returns w with a default end, and notes for the reader of a result, that depend on its settings.
func WithReview[Settings any](w Workload, review func(Settings) (end sim.Time, notes []string)) Workload {
	w.review = func(settings any) (sim.Time, []string) { return review(*settings.(*Settings)) }
	return w
}

// Review returns the default end of w and its notes, given a pointer to its settings.
func Review(w Workload, settings any) (end sim.Time, notes []string) {
	if w.review == nil {
		return w.End, nil
	}
	return w.review(settings)
}

// LPName returns what the user calls an LP of w.
func LPName(w Workload, lp sim.LP) string {
	if w.lpName == nil {
		return strconv.Itoa(int(lp))
	}
	return w.lpName(lp)
}

// Model is a sim.Model of any types.
type Model interface {
	// Run takes a pointer to the settings of one of the [Protocols].
	Run(ctx context.Context, job kernel.Job, settings any) (*kernel.Outcome, error)
	Check(ctx context.Context, job kernel.Job, procs int) (*check.Report, error)
	Follow(job kernel.Job, procs int) kernel.Follower
	Rehearse(ctx context.Context, job kernel.Job, events int) kernel.Opening
	Survey(ctx context.Context, job kernel.Job, prices kernel.Prices) (*kernel.Survey, error)
	Intercept() intercept.Subject
	LPs() int
}

type typed[S, M any] struct{ model *sim.Model[S, M] }

func (t *typed[S, M]) LPs() int { return t.model.LPs }

func (t *typed[S, M]) Check(ctx context.Context, job kernel.Job, procs int) (*check.Report, error) {
	return kernel.Guarded(t.model, job.Machine, func(guarded *sim.Model[S, M]) (*check.Report, error) {
		return check.Run(ctx, guarded, job, procs)
	})
}

func (t *typed[S, M]) Rehearse(ctx context.Context, job kernel.Job, events int) kernel.Opening {
	opening, _ := kernel.Guarded(t.model, platform.NewNative(1), func(guarded *sim.Model[S, M]) (kernel.Opening, error) {
		return kernel.Rehearse(ctx, guarded, job, events), nil
	}) // the real run reports the fault
	return opening
}

func (t *typed[S, M]) Survey(ctx context.Context, job kernel.Job, prices kernel.Prices) (*kernel.Survey, error) {
	links, _ := kernel.Guarded(t.model, platform.NewNative(1), kernel.ReadLinks) // an engine that needs them reports the fault
	return kernel.Guarded(t.model, job.Machine, func(guarded *sim.Model[S, M]) (*kernel.Survey, error) {
		return kernel.TakeSurvey(ctx, guarded, job, prices, links)
	})
}

func (t *typed[S, M]) Follow(job kernel.Job, procs int) kernel.Follower {
	return kernel.Follow(t.model, job, procs)
}

func (t *typed[S, M]) Intercept() intercept.Subject { return intercept.New(t.model) }

func (t *typed[S, M]) Run(ctx context.Context, job kernel.Job, settings any) (*kernel.Outcome, error) {
	return kernel.Guarded(t.model, job.Machine, func(guarded *sim.Model[S, M]) (*kernel.Outcome, error) {
		return runEngine(ctx, guarded, job, settings)
	})
}
