package calibrate

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"
)

// benchmark runs once and returns how long its timed part took.
type benchmark func() (units.Duration, error)

// fastest samples some benchmarks, and returns a fast time of each.
func (s *session) fastest(budget time.Duration, benchmarks ...benchmark) ([]units.Duration, error) {
	samples, err := s.sample(budget, benchmarks)
	if err != nil {
		return nil, err
	}
	return s.fast(samples[0]), nil
}

// sample runs the benchmarks in turn for some time, which spreads a busy spell over all. After
// the first rounds it waits such spells out, so that all have a like share of the calm ones.
// It returns the samples by set and benchmark.
func (s *session) sample(budget time.Duration, sets ...[]benchmark) (bySet [][][]float64, _ error) {
	const checks = 32
	benchmarks := slices.Concat(sets...)
	fewest := 3
	if s.Quick {
		budget, fewest = budget/20, 1
	}
	samples, calm, began := make([][]float64, len(benchmarks)), make([]bool, len(benchmarks)), time.Now()
	more := func() bool {
		spent := time.Since(began)
		return spent < budget || spent < 2*budget && slices.Contains(calm, false)
	}
	for turn := 0; turn < fewest*len(benchmarks) || more(); {
		if s.ctx.Err() != nil {
			return nil, context.Cause(s.ctx)
		}
		if s.Progress != nil {
			s.Progress(s.done + s.span*min(time.Since(began).Seconds()/budget.Seconds(), 1))
		}
		choosy, i := turn >= fewest*len(benchmarks), turn%len(benchmarks)
		shared := s.core.IsShared(checks)
		if shared && choosy {
			continue
		}
		took, err := benchmarks[i]()
		if err != nil {
			return nil, err
		}
		if shared = shared || s.core.IsShared(checks); !shared || !choosy {
			samples[i], calm[i] = append(samples[i], float64(max(took, 1))), calm[i] || !shared
			turn++
		} else if float64(took) < slices.Min(samples[i]) {
			samples[i] = append(samples[i], float64(max(took, 1)))
		}
	}
	s.calm = append(s.calm, calm...)
	for _, set := range sets {
		bySet, samples = append(bySet, samples[:len(set)]), samples[len(set):]
	}
	return bySet, nil
}

// fast returns for each benchmark what the fastest of a handful of runs would be. Other programs
// only ever add time, but the fastest of very many is a moment that a longer run does not get.
func (s *session) fast(samples [][]float64) []units.Duration {
	const handful = 8
	best := make([]units.Duration, len(samples))
	for i, times := range samples {
		best[i] = units.Duration(stats.Quantile(times, 1.0/handful))
		s.slowdowns = append(s.slowdowns, stats.Quantile(times, 1.0/3)/slices.Min(times))
	}
	return best
}

// timed returns a benchmark that gives the time of one of the n things that run does.
func timed(n int, run func()) benchmark {
	return func() (units.Duration, error) { return clock.Time(run) / units.Duration(n), nil }
}

// coarsestClock is the resolution that the programs of two threads need. They take as
// little as 100 µs, and a longer one might span two placements of the threads.
const coarsestClock = 5 * units.Microsecond

func checkClock() error {
	if tick := clock.Resolution(); tick > coarsestClock {
		return fmt.Errorf("this computer cannot be calibrated: its clock advances in steps of %v, and calibration needs steps of at most %v; "+
			"give the system a finer clock source, or use a built-in machine or a file calibrated on a similar computer", tick, coarsestClock)
	}
	return nil
}
