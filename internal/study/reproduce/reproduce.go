// Package reproduce runs the experiments of the five papers, and benchmarks of real
// machines, on emulated machines, and sets what was published beside what comes out.
package reproduce

import (
	"context"
	"slices"
	"strings"
	"sync"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/report/page"
)

// study is how one experiment is reproduced.
type study struct {
	name, title, source string
	reproduce           func(*Section)
}

const (
	ayani   = `Ayani and Rajaei, "Parallel Simulation Using Conservative Time Windows"`
	quaglia = `Quaglia and Cortellessa, "On the Processor Scheduling Problem in Time Warp Synchronization"`
	epcc    = "EPCC's measurements, in hpc-uk/archer-benchmarks"
)

var studies = []study{
	{"gtw-pcs", "Georgia Tech Time Warp on the KSR-2", `Das, Fujimoto, Panesar, Allison and Hybinette, "GTW: A Time Warp System for Shared Memory Multiprocessors"`, gtw},
	{"ctw-torus", "Time windows on a torus", ayani, torus},
	{"ctw-multistage", "Time windows on a multistage network", ayani, multistage},
	{"wgs-phold", "Grain-sensitive scheduling of PHOLD", quaglia, wgsPHOLD},
	{"wgs-mobile", "Grain-sensitive scheduling of a mobile system", quaglia, wgsMobile},
	{"eta-ring", "Elastic time", `Quaglia, "A restriction of the elastic time algorithm"`, elastic},
	{"factorial-torus", "The factorial study", `Ferscha, "Automated Diagnosis of Distributed Simulation Performance". His figures are predictions of his own tool`, factorial},
	{"archer2-imb", "Allreduce on ARCHER2", epcc, archer2},
	{"csd3-osu", "Message rate and allreduce on CSD3", "StackHPC's runs of the OSU benchmarks, in stackhpc/hpc-tests", csd3},
	{"archer-hpcc", "Random rings on ARCHER", epcc, rings("1", "24")},
	{"athena-hpcc", "Random rings on Athena", epcc, rings("28")},
	{"graviton2-locks", "Atomics and spin locks on Graviton2", "Travis Downs's measurements, in travisdowns/concurrency-hierarchy-bench", graviton2},
}

// Names lists the experiments that can be reproduced.
func Names() (names []string) {
	for _, s := range studies {
		names = append(names, s.name)
	}
	return names
}

// Reproduction is some of the experiments, to be run once.
type Reproduction struct {
	Sections []*Section
	runner   *runner
}

// Section is one experiment's part of the result.
type Section struct {
	Figures []Figure

	study
	runner *runner
	blocks []page.Block // its charts and tables
}

// New chooses experiments by name; all, if there is none. Quick runs are shorter and fewer.
func New(catalog *experiment.Catalog, names []string, quick bool) (*Reproduction, error) {
	r := &Reproduction{runner: newRunner(catalog, quick)}
	for _, name := range names {
		if !slices.Contains(Names(), strings.ToLower(name)) {
			return nil, input.Errorf("there is no published experiment %s; %s", input.Quote(name), experiment.Choices(name, Names()))
		}
	}
	for _, s := range studies {
		if len(names) == 0 || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, s.name) }) {
			r.Sections = append(r.Sections, &Section{study: s, runner: r.runner})
		}
	}
	return r, nil
}

// Run fills the sections in, using all cores.
func (r *Reproduction) Run(ctx context.Context) error {
	r.runner.ctx, r.runner.fail = context.WithCancelCause(ctx)
	defer r.runner.fail(nil)
	var running sync.WaitGroup
	for _, s := range r.Sections {
		running.Go(func() { s.reproduce(s) })
	}
	running.Wait()
	return context.Cause(r.runner.ctx)
}

// Progress returns the share of the runs that have ended. It may be called during Run.
func (r *Reproduction) Progress() float64 {
	return float64(r.runner.ended.Load()) / float64(max(r.runner.begun.Load(), 1))
}

// Name is that of the experiment.
func (s *Section) Name() string { return s.name }
