package advise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
)

// entrant is a candidate, and the seconds after which it is given up. Zero is never.
type entrant struct {
	candidate
	seconds float64
}

// round runs entrants, all but those that have run before, and returns a trial for each.
func (s *search) round(ctx context.Context, a *arena, stage string, entrants []entrant) ([]*trial, error) {
	var trials, fresh, toRun []*trial
	for _, e := range entrants {
		plan, resolved, err := s.plan(e.candidate)
		if err != nil {
			return nil, err
		}
		id, err := identity(resolved)
		if err != nil {
			return nil, err
		}
		if a.known[id] == nil {
			t := s.newTrial(a, e, plan)
			if earlier := s.whole[id]; t.part == nil && earlier != nil && earlier.result != nil {
				t.result, t.events, t.effort, t.budget = new(*earlier.result), earlier.events, earlier.effort, earlier.budget
			} else if toRun = append(toRun, t); t.part == nil {
				s.whole[id] = t
			}
			a.known[id], fresh = t, append(fresh, t)
		}
		trials = append(trials, a.known[id])
	}
	s.runAll(ctx, stage, toRun)
	if ctx.Err() != nil {
		return nil, cmp.Or(s.admit(a, slices.DeleteFunc(fresh, func(t *trial) bool { return t.result == nil })), context.Cause(ctx))
	}
	for _, t := range fresh {
		if t.result == nil {
			continue
		}
		if note := t.plan.TooShort("a trial run", t.result.Seconds*s.shareOf(t)); note != "" && !slices.Contains(s.notes, note) {
			s.notes = append(s.notes, note)
		}
	}
	return trials, s.admit(a, fresh)
}

func (s *search) newTrial(a *arena, e entrant, plan *experiment.Plan) *trial {
	// A trial may take this many times the effort of the sequential one for each event, or else so much, as a budget counts it.
	const overSequential, leastPerEvent, least = 40, 150, 1_000_000
	t := &trial{candidate: e.candidate, plan: plan, events: s.profile.events, budget: experiment.Budget{Seconds: e.seconds}}
	if a.events > 0 {
		if t.part = s.places.Trial(a.events, a.perProc*int64(e.procs), plan.Machine != nil); t.part != nil {
			t.events = t.part.Events
		}
	}
	if b := s.short.baseline; b != nil && e.seconds > 0 {
		if t.budget.Effort = max(max(overSequential*b.budget.Spent/max(b.events, 1), leastPerEvent)*t.events, least); a != s.short {
			t.budget.Effort *= 4 // a finalist has come too far to lose by a whisker
		}
	}
	return t
}

// shareOf returns the part of the run's events that a trial has.
func (s *search) shareOf(t *trial) float64 {
	return float64(max(t.events, 1)) / float64(max(s.profile.events, 1))
}

// admit checks the history of new trials, and gives them their speedups.
func (s *search) admit(a *arena, trials []*trial) error {
	for _, t := range trials {
		// Every parallel protocol needs the placement, so this is no reason to prefer another.
		if fault := (*kernel.FunctionFault)(nil); errors.As(t.err, &fault) && fault.Function == "Place" {
			return t.err
		}
		a.trials = append(a.trials, t)
		if a.baseline == nil {
			if a.baseline = t; t.err != nil {
				return t.err
			}
		}
		if t.result != nil {
			if err := t.result.Verify(s.survey.Outcome.Committed, fmt.Sprintf("%016x", s.survey.Outcome.Digest)); err != nil {
				return err
			}
			t.result.SetBaseline(a.baseline.result.Seconds)
		}
	}
	return nil
}

func (s *search) runAll(ctx context.Context, stage string, trials []*trial) {
	var (
		next    atomic.Int64
		workers sync.WaitGroup
	)
	ended := s.followRound(stage, trials)
	threads, run := experiment.Workers(), s.emulate
	if s.base.Machine == nil {
		threads, run = 1, s.measure
	}
	for range threads {
		workers.Go(func() {
			for i := next.Add(1); i <= int64(len(trials)) && ctx.Err() == nil; i = next.Add(1) {
				run(ctx, trials[i-1])
				ended(int(i - 1))
			}
		})
	}
	workers.Wait()
	for _, t := range trials {
		s.spent += t.effort
	}
}

func (t *trial) options() experiment.Options {
	return experiment.Options{NoBaseline: true, Quiet: true, Stage: t.follow, Trial: t.part, Sample: t.sample}
}

func (s *search) emulate(ctx context.Context, t *trial) {
	const setUp, setUpPerProc = 2e-3, 30e-6
	options := t.options()
	options.Budget = &t.budget
	t.result, t.err = t.plan.Run(ctx, options)
	calls := t.events
	if t.result != nil {
		calls = int64(float64(t.result.Processed) * s.shareOf(t))
	}
	t.effort = experiment.Effort(t.plan, t.budget.Spent, calls) + setUp + float64(setUpPerProc*float64(t.procs))
}

// measure runs t natively. A short run is repeated, since other programs may have slowed it.
func (s *search) measure(ctx context.Context, t *trial) {
	const repeats, short, setUp = 3, 0.2, time.Second
	began := time.Now()
	for n := 0; n == 0 || n < repeats && t.result != nil && t.result.Seconds*s.shareOf(t) < short; n++ {
		limited, cancel := ctx, func() {}
		if t.budget.Seconds > 0 {
			limited, cancel = context.WithTimeoutCause(ctx, setUp+time.Duration(2*t.budget.Seconds*s.shareOf(t)*float64(time.Second)), experiment.ErrTooSlow)
		}
		result, err := t.plan.Run(limited, t.options())
		if cancel(); t.result == nil || err == nil && result.Seconds < t.result.Seconds {
			t.result, t.err = result, err
		}
	}
	t.effort = time.Since(began).Seconds()
}
