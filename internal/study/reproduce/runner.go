package reproduce

import (
	"context"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/measure/probe"
	"github.com/twemu/twemu/internal/study/trial"
)

// quickLength is the share of its simulated time that a quick run lasts.
const quickLength = 0.2

// runner carries out runs in the background, one on each core. After the first
// failure, which becomes the cause of ctx, every metric is NaN.
type runner struct {
	catalog      *experiment.Catalog
	quick        bool
	length       float64
	ctx          context.Context
	fail         context.CancelCauseFunc
	cores        chan struct{}
	runs         sync.Map
	baselines    experiment.Baselines
	begun, ended atomic.Int64
	measure      func(experiment string, how method, overrides []string) (trial.Metrics, error)
}

func newRunner(catalog *experiment.Catalog, quick bool) *runner {
	r := &runner{catalog: catalog, quick: quick, length: 1, cores: make(chan struct{}, experiment.Workers())}
	if r.measure = r.emulate; quick {
		r.length = quickLength
	}
	return r
}

// run is one that has been started.
type run struct {
	done    chan struct{}
	metrics trial.Metrics
}

// get waits for a metric.
func (r *run) get(metric string) float64 {
	<-r.done
	if value, ok := r.metrics[metric]; ok {
		return value
	}
	return math.NaN()
}

func (r *run) rate() float64 { return r.get("event_rate") }

type method uint8

const (
	withoutBaseline method = iota
	withBaseline
	probed
	// benchmarked runs the program of package probe that the first word names.
	benchmarked
)

// start begins the section's experiment with overrides, each KEY=VALUE, separated by spaces.
func (s *Section) start(how method, layout string, args ...any) *run {
	pool, overrides := s.runner, strings.Fields(fmt.Sprintf(layout, args...))
	shared, started := pool.runs.LoadOrStore(fmt.Sprint(s.name, how, overrides), &run{done: make(chan struct{})})
	r := shared.(*run)
	if started {
		return r
	}
	pool.begun.Add(1)
	go func() {
		pool.cores <- struct{}{}
		var err error
		if r.metrics, err = pool.measure(s.name, how, overrides); err != nil {
			pool.fail(fmt.Errorf("%s %s: %w", s.name, strings.Join(overrides, " "), err))
		}
		<-pool.cores
		pool.ended.Add(1)
		close(r.done)
	}()
	return r
}

func (r *runner) emulate(name string, how method, overrides []string) (trial.Metrics, error) {
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	var metric string
	if how == benchmarked {
		metric, overrides = overrides[0], overrides[1:]
	}
	draft, err := r.catalog.Open(name)
	for i := 0; err == nil && i < len(overrides); i++ {
		err = draft.Assign(overrides[i], overrides[i])
	}
	if err != nil {
		return nil, err
	}
	switch how {
	case probed:
		m, err := draft.Machine(r.ctx)
		if err != nil {
			return nil, err
		}
		return trial.Probe(r.ctx, m)
	case benchmarked:
		plan, err := draft.Resolve(r.ctx)
		if err != nil {
			return nil, err
		}
		value, err := probe.Benchmarks[metric](r.ctx, plan.Machine, plan.Procs)
		return trial.Metrics{metric: value}, err
	case withBaseline:
		return trial.Run(r.ctx, draft, r.length, &r.baselines)
	default:
		return trial.Run(r.ctx, draft, r.length, nil)
	}
}

// levels chooses between the levels of a full reproduction and those of a quick one.
func (s *Section) levels(full []float64, quick ...float64) []float64 {
	if s.runner.quick {
		return quick
	}
	return full
}
