package advise

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/sim"
)

// arena holds the runs of candidates to one end time.
type arena struct {
	end    sim.Time
	trials []*trial // in the order asked for
	known  map[string]*trial
	// baseline is the sequential run that speedups refer to.
	baseline *trial
	spent    int64 // the effort of all trials
}

func newArena(end sim.Time) *arena { return &arena{end: end, known: map[string]*trial{}} }

// trial is a candidate's run, or why it did not finish.
type trial struct {
	candidate
	plan   *experiment.Plan
	budget experiment.Budget
	result *experiment.Result
	err    error

	follow func(name string, progress *kernel.Progress) // as in experiment.Options
}

// faster orders trials: the finished ones by time, and of equals the one with fewer processors.
func faster(a, b *trial) int {
	switch {
	case a.result == nil && b.result == nil:
		return 0
	case a.result == nil:
		return 1
	case b.result == nil:
		return -1
	}
	return cmp.Or(cmp.Compare(a.result.Seconds, b.result.Seconds), cmp.Compare(a.procs, b.procs))
}

// within reports whether t finished in at most factor times the time of other.
func (t *trial) within(factor float64, other *trial) bool {
	return t.result != nil && (other == nil || other.result == nil || t.result.Seconds <= factor*other.result.Seconds)
}

func (t *trial) overBudget() bool {
	return errors.Is(t.err, experiment.ErrTooSlow) || errors.Is(t.err, experiment.ErrTooCostly)
}

// ranked returns the finished trials that pass a test, fastest first.
func (a *arena) ranked(passes func(*trial) bool) []*trial {
	trials := slices.DeleteFunc(slices.Clone(a.trials), func(t *trial) bool { return t.result == nil || !passes(t) })
	slices.SortStableFunc(trials, faster)
	return trials
}

// best returns the first of ranked, or nil.
func (a *arena) best(passes func(*trial) bool) *trial {
	if trials := a.ranked(passes); len(trials) > 0 {
		return trials[0]
	}
	return nil
}

// tie is the factor within which two times count as equal.
const tie = 1.01

// preferred is best, but gives a tie to the fewest processors.
func (a *arena) preferred(passes func(*trial) bool) *trial {
	if trials := a.ranked(passes); len(trials) > 0 {
		return fewestWithin(trials, tie)
	}
	return nil
}

func anyTrial(*trial) bool   { return true }
func parallel(t *trial) bool { return t.protocol != "seq" }

func under(protocol string) func(*trial) bool {
	return func(t *trial) bool { return t.protocol == protocol }
}

// entrant is a candidate, and the seconds after which it is given up. Zero is never.
type entrant struct {
	candidate
	seconds float64
}

// round runs entrants, all but those that have run before, and returns a trial for each.
func (s *search) round(ctx context.Context, a *arena, stage string, entrants []entrant) ([]*trial, error) {
	var trials, fresh []*trial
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
			t := &trial{candidate: e.candidate, plan: plan.Until(a.end), budget: experiment.Budget{Seconds: e.seconds, Effort: s.mostEffort(a)}}
			a.known[id], fresh = t, append(fresh, t)
		}
		trials = append(trials, a.known[id])
	}
	s.runAll(ctx, stage, fresh)
	if ctx.Err() != nil {
		return nil, cmp.Or(a.admit(slices.DeleteFunc(fresh, func(t *trial) bool { return t.result == nil })), context.Cause(ctx))
	}
	for _, t := range fresh {
		if t.result == nil {
			continue
		}
		if note := t.plan.TooShort("a trial run", t.result.Seconds); note != "" && !slices.Contains(s.notes, note) {
			s.notes = append(s.notes, note)
		}
	}
	return trials, a.admit(fresh)
}

// admit checks the history of new trials, and gives them their speedups.
func (a *arena) admit(trials []*trial) error {
	for _, t := range trials {
		// Every parallel protocol needs the placement, so this is no reason to prefer another.
		if fault := (*kernel.FunctionFault)(nil); errors.As(t.err, &fault) && fault.Function == "Place" {
			return t.err
		}
		a.trials, a.spent = append(a.trials, t), a.spent+t.budget.Spent
		if a.baseline == nil {
			if a.baseline = t; t.err != nil {
				return t.err
			}
		}
		if t.result != nil {
			sequential := a.baseline.result
			if err := t.result.Verify(sequential.Committed, sequential.Digest); err != nil {
				return err
			}
			t.result.SetBaseline(sequential.Seconds)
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
	threads, run := experiment.Workers(), (*trial).emulate
	if s.base.Machine == nil {
		threads, run = 1, (*trial).measure
	}
	for range threads {
		workers.Go(func() {
			for i := next.Add(1); i <= int64(len(trials)) && ctx.Err() == nil; i = next.Add(1) {
				run(trials[i-1], ctx)
				ended(int(i - 1))
			}
		})
	}
	workers.Wait()
}

func (t *trial) emulate(ctx context.Context) {
	t.result, t.err = t.plan.Run(ctx, experiment.Options{NoBaseline: true, Quiet: true, Stage: t.follow, Budget: &t.budget})
}

// measure runs t natively. A short run is repeated, since other programs may have slowed it.
func (t *trial) measure(ctx context.Context) {
	const repeats, short, setUp = 3, 0.2, time.Second
	for n := 0; n == 0 || n < repeats && t.result != nil && t.result.Seconds < short; n++ {
		limited, cancel := ctx, func() {}
		if t.budget.Seconds > 0 {
			limited, cancel = context.WithTimeoutCause(ctx, setUp+time.Duration(t.budget.Seconds*float64(time.Second)), experiment.ErrTooSlow)
		}
		result, err := t.plan.Run(limited, experiment.Options{NoBaseline: true, Quiet: true, Stage: t.follow})
		if cancel(); t.result == nil || err == nil && result.Seconds < t.result.Seconds {
			t.result, t.err = result, err
		}
	}
}
