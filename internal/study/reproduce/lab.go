package reproduce

import (
	"context"
	"fmt"
	"math"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/trial"
)

// quickLength is the share of its simulated time that a quick run lasts.
const quickLength = 0.2

// lab carries out runs in the background, one on each core. After the first
// failure, which becomes the cause of ctx, every metric is NaN.
type lab struct {
	catalog      *experiment.Catalog
	quick        bool
	length       float64
	ctx          context.Context
	fail         context.CancelCauseFunc
	cores        chan struct{}
	runs         sync.Map
	baselines    experiment.Baselines
	begun, ended atomic.Int64
}

func newLab(catalog *experiment.Catalog, quick bool) *lab {
	l := &lab{catalog: catalog, quick: quick, length: 1, cores: make(chan struct{}, experiment.Workers())}
	if quick {
		l.length = quickLength
	}
	return l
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
	alone method = iota
	withBaseline
	probed
)

// start begins the section's experiment with overrides, each KEY=VALUE, separated by spaces.
func (s *Section) start(how method, layout string, args ...any) *run {
	l, overrides := s.lab, strings.Fields(fmt.Sprintf(layout, args...))
	shared, started := l.runs.LoadOrStore(fmt.Sprint(s.name, how, overrides), &run{done: make(chan struct{})})
	r := shared.(*run)
	if started {
		return r
	}
	l.begun.Add(1)
	go func() {
		l.cores <- struct{}{}
		var err error
		if r.metrics, err = l.measure(s.name, how, overrides); err != nil {
			l.fail(fmt.Errorf("%s %s: %w", s.name, strings.Join(overrides, " "), err))
		}
		<-l.cores
		l.ended.Add(1)
		close(r.done)
	}()
	return r
}

func (l *lab) measure(name string, how method, overrides []string) (trial.Metrics, error) {
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	draft, err := l.catalog.Open(name)
	for i := 0; err == nil && i < len(overrides); i++ {
		err = draft.Assign(overrides[i], overrides[i])
	}
	if err != nil {
		return nil, err
	}
	switch how {
	case probed:
		m, err := draft.Machine(l.ctx)
		if err != nil {
			return nil, err
		}
		return trial.Probe(l.ctx, m)
	case withBaseline:
		return trial.Run(l.ctx, draft, l.length, &l.baselines)
	default:
		return trial.Run(l.ctx, draft, l.length, nil)
	}
}

// levels chooses between the levels of a full reproduction and those of a quick one.
func (s *Section) levels(full []float64, quick ...float64) []float64 {
	if s.lab.quick {
		return quick
	}
	return full
}
