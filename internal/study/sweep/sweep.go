// Package sweep carries out a study in a folder, and analyses it.
//
// Each finished run becomes a file of the folder's journal, and everything else
// is computed from the journal alone. So a study gives the same files whether it
// ran at once, was killed and resumed, or was shared among computers.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/design"
)

// Options say how the runs are made.
type Options struct {
	NoBaseline bool
	// Sample has the emulated runs estimated.
	Sample bool
	// Timeout limits each run, unless it is zero.
	Timeout time.Duration
	// Jobs is how many emulated runs are under way at once.
	Jobs int
}

// Sweep is a study in its folder.
type Sweep struct {
	// Warning says what the user must know of the folder, if anything.
	Warning string

	study       *design.Study
	dir         string
	options     Options
	fingerprint string
	hasNative   bool
	baselines   experiment.Baselines
	crew        experiment.Crew

	finished atomic.Int64
	underWay sync.Map // from a run to the function that tells its share done
}

// Pending returns the runs of a shard that the journal lacks.
func (s *Sweep) Pending(shard Shard) (pending []int, err error) {
	runs, err := shard.runs(s.study.Runs())
	if err != nil {
		return nil, err
	}
	for _, run := range runs {
		if done, err := s.done(run); err != nil {
			return nil, err
		} else if !done {
			pending = append(pending, run)
		}
	}
	return pending, nil
}

// Run makes the given runs: the emulated ones side by side, then the native ones
// one at a time. A run that fails is recorded, and is no error.
func (s *Sweep) Run(ctx context.Context, runs []int) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	for _, native := range []bool{false, true} {
		queue := make(chan int, len(runs))
		for _, run := range runs {
			if c, _ := s.study.Run(run); c.Native == native {
				queue <- run
			}
		}
		close(queue)
		jobs := min(max(s.options.Jobs, 1), len(queue))
		if native {
			jobs = 1
		}
		var workers sync.WaitGroup
		for range jobs {
			workers.Go(func() {
				for run := range queue {
					if ctx.Err() != nil {
						return
					}
					if err := s.complete(ctx, run, native); err != nil {
						stop(err)
					}
					s.finished.Add(1)
				}
			})
		}
		workers.Wait()
	}
	return context.Cause(ctx)
}

// Progress returns how many runs Run has made, counting those under way in part.
func (s *Sweep) Progress() float64 {
	sum := float64(s.finished.Load())
	for _, share := range s.underWay.Range {
		sum += share.(func() float64)()
	}
	return sum
}

// complete puts a run into the journal, unless another process has.
func (s *Sweep) complete(ctx context.Context, run int, native bool) error {
	if s.hasNative {
		release, err := s.takeCores(ctx, native)
		if err != nil {
			return err
		}
		defer release()
	}
	if done, err := s.done(run); done || err != nil {
		return err
	}
	entry := record{Study: s.fingerprint, Run: run, Build: build()}
	result, err := s.attempt(ctx, run)
	switch {
	case err == nil:
		entry.Result, result.Experiment = result, nil // the study says it
	case ctx.Err() != nil || errors.Is(err, design.ErrChanged):
		return err
	case errors.Is(err, errTimeLimit):
		entry.Error, entry.Timeout = fmt.Sprintf("%v (%v)", errTimeLimit, s.options.Timeout), s.options.Timeout
	default:
		entry.Error = err.Error()
	}
	return s.save(entry)
}

var errTimeLimit = errors.New("the run took longer than --timeout allows")

func (s *Sweep) attempt(ctx context.Context, run int) (*experiment.Result, error) {
	plan, err := s.study.Plan(ctx, run)
	if err != nil {
		return nil, err
	}
	if s.options.Timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.options.Timeout, errTimeLimit)
		defer cancel()
	}
	defer s.underWay.Delete(run)
	var sample *experiment.Sampling
	if s.options.Sample && plan.Machine != nil {
		sample = &experiment.Sampling{Crew: s.crew}
	}
	return plan.Run(ctx, experiment.Options{
		NoBaseline: s.options.NoBaseline, Sample: sample, Baselines: &s.baselines, Quiet: true,
		Stage: func(_ string, reached *kernel.Progress) {
			s.underWay.LoadOrStore(run, func() float64 {
				if plan.End <= 0 || reached.Time() >= plan.End {
					return 1
				}
				return float64(reached.Time() / plan.End)
			})
		},
	})
}

// summary is the first line of an error. The rest may be a stack, whose addresses vary.
func summary(problem string) string {
	line, _, _ := strings.Cut(problem, "\n")
	return line
}
