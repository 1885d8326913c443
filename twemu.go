// Package twemu runs one experiment: a workload, under a protocol, on an emulated
// machine or natively. Package sim says how to write a model, and package cli
// gives one the whole command line.
package twemu

import (
	"context"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// Workload is a model under a name.
type Workload = workload.Workload

// Model returns a workload without settings, which by default runs until end.
func Model[S, M any](name string, end sim.Time, model *sim.Model[S, M]) Workload {
	return Define(name, end, struct{}{}, func(struct{}) *sim.Model[S, M] { return model })
}

// Define returns a workload that is built from settings, a struct. A field tagged
// key:"lps" is set by workload.lps, on the command line or in a file. It may also
// have the tags doc, min, max and enum.
func Define[Settings, S, M any](name string, end sim.Time, defaults Settings, build func(Settings) *sim.Model[S, M]) Workload {
	return workload.Define(name, "Your own model", end, defaults, build)
}

// Experiment says what to run. The zero value is the default experiment.
type Experiment struct {
	// Base is a built-in experiment or a file, or empty.
	Base string
	// Set overrides it, in order: "machine=myrinet", "procs=8", "workload.lps=64".
	Set []string
	// Workloads adds to the built-in ones. The first becomes the default.
	Workloads []Workload
	// NoBaseline skips the sequential run that gives the speedup and checks the digest.
	NoBaseline bool
	// Sample estimates an emulated run from stretches of it, as `twemu run --sample` does.
	Sample bool
}

// Result is the outcome of a run, with the fields of `twemu run --format json`.
type Result = experiment.Result

// Run carries an experiment out. Cancelling ctx stops it.
func Run(ctx context.Context, e Experiment) (*Result, error) {
	draft, err := experiment.NewCatalog(e.Workloads...).Open(e.Base)
	if err != nil {
		return nil, err
	}
	for _, setting := range e.Set {
		if err := draft.Assign(setting, setting); err != nil {
			return nil, err
		}
	}
	plan, err := draft.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	options := experiment.Options{NoBaseline: e.NoBaseline}
	if e.Sample {
		options.Sample = &experiment.Sampling{}
	}
	return plan.Run(ctx, options)
}

// IsBadInput reports whether an error of Run blames the experiment as it was
// given, and not something that happened while it ran.
func IsBadInput(err error) bool { return input.IsBad(err) }
