package advise

import (
	"context"
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

// Limits on effort, as experiment.Budget counts it.
const (
	// A trial may take this many times the effort of the sequential one, or else leastTrialEffort.
	effortOverSequential = 40
	leastTrialEffort     = 8_000_000
	// Tuning stops once the trials have taken this much.
	searchEffort = 150_000_000
	// Finalists beyond the first of each protocol run only while all fit into this.
	finalsEffort = 100_000_000
)

// slowest is how many times longer than the sequential run a first attempt may take.
const slowest = 6

// mostEffort returns the budget of a run in a. The baseline has none.
func (s *search) mostEffort(a *arena) int64 {
	if a.baseline == nil {
		return 0
	}
	most := max(effortOverSequential*a.baseline.budget.Spent, leastTrialEffort)
	if a != s.short {
		most *= 2 // a finalist has come too far to lose by a whisker
	}
	return most
}

// survey profiles the model, and times the sequential engine on the trials' length.
func (s *search) survey(ctx context.Context) (err error) {
	if s.base, err = s.base.WithCosts(ctx); err != nil {
		return err
	}
	reached := &kernel.Progress{}
	s.stage("critical path", reached)
	if s.profile, err = measureProfile(ctx, s.base, reached); err != nil {
		return err
	}
	if s.short, s.full = newArena(s.profile.trialEnd), newArena(s.base.End); s.short.end == s.full.end {
		s.full = s.short
	}
	resolved, err := s.base.Settings()
	if err != nil {
		return err
	}
	queue, _ := resolved.Scalar(queueKey)
	baseline, _ := s.change(candidate{protocol: "seq", procs: 1}, queueKey, queue)
	_, err = s.round(ctx, s.short, "sequential", []entrant{{candidate: baseline}})
	return err
}

// ladder returns the processor counts that double from two up to the most.
func (s *search) ladder() (counts []int) {
	for procs := 2; procs < s.mostProcs; procs *= 2 {
		counts = append(counts, procs)
	}
	if s.mostProcs > 1 {
		counts = append(counts, s.mostProcs)
	}
	return counts
}

// climber takes one variant up the ladder, until it has twice failed to gain.
type climber struct {
	candidate
	best    *trial
	strikes int
}

// climb finds roughly how far each kind of protocol scales.
func (s *search) climb(ctx context.Context) error {
	var climbers []*climber
	for _, protocol := range s.protocols {
		plain := candidate{protocol: protocol, procs: 1}
		climbers = append(climbers, &climber{candidate: plain})
		for _, value := range s.scalingKnob(protocol).Values {
			if c, ok := s.change(plain, s.scalingKnob(protocol).Key, value); ok {
				climbers = append(climbers, &climber{candidate: c})
			}
		}
	}
	// Under a bad placement nothing may scale, and then tuning would have nowhere to start.
	if len(climbers) > 0 && s.simulator == nil {
		if c, ok := s.change(climbers[0].candidate, placementKey, "traffic"); ok {
			climbers = append(climbers, &climber{candidate: c})
		}
	}
	return s.ascend(ctx, climbers)
}

func (s *search) ascend(ctx context.Context, climbers []*climber) error {
	for _, procs := range s.ladder() {
		var entrants []entrant
		for _, c := range climbers {
			seconds := slowest * s.short.baseline.result.Seconds
			if c.best != nil {
				seconds = 2 * c.best.result.Seconds
			}
			entrants = append(entrants, entrant{c.on(procs), seconds})
		}
		trials, err := s.round(ctx, s.short, "trying "+display.Plural(procs, "processor"), entrants)
		if err != nil {
			return err
		}
		for i, c := range climbers {
			if c.strikes++; trials[i].within(1, c.best) {
				c.best, c.strikes = trials[i], 0
			}
		}
		climbers = slices.DeleteFunc(climbers, func(c *climber) bool { return c.strikes == 2 })
	}
	return nil
}

// rescale tries the tuned leaders on other counts, for as long as that finds a new leader.
func (s *search) rescale(ctx context.Context) error {
	leader := s.short.best(parallel)
	if leader == nil {
		return nil
	}
	for previous := (*trial)(nil); leader != previous; previous, leader = leader, s.short.best(parallel) {
		var entrants []entrant
		for _, protocol := range s.protocols {
			t := s.short.best(under(protocol))
			if t == nil || !t.within(2, leader) {
				continue
			}
			for _, procs := range s.ladder() {
				if t == leader && procs <= 4*t.procs || procs > t.procs && procs <= 2*t.procs {
					entrants = append(entrants, entrant{t.on(procs), max(1.5, 2*float64(t.procs)/float64(procs)) * t.result.Seconds})
				}
			}
		}
		if _, err := s.round(ctx, s.short, "rescaling", entrants); err != nil {
			return err
		}
	}
	var between []entrant
	for _, procs := range []int{leader.procs * 3 / 2, leader.procs * 3 / 4} {
		if procs > 1 && procs <= s.mostProcs {
			between = append(between, entrant{leader.on(procs), 1.5 * leader.result.Seconds})
		}
	}
	_, err := s.round(ctx, s.short, "counts in between", between)
	return err
}

// finish runs the finalists to the real end.
func (s *search) finish(ctx context.Context) error {
	if _, err := s.round(ctx, s.full, "sequential, to the end", []entrant{{candidate: s.short.baseline.candidate}}); err != nil {
		return err
	}
	var entrants []entrant
	for _, t := range s.finalists() {
		// In the long run a finalist may prove slower than in its trial, but not without limit.
		share := max(t.result.Seconds/max(s.short.baseline.result.Seconds, 1e-12), 0.5)
		entrants = append(entrants, entrant{t.candidate, 4 * share * s.full.baseline.result.Seconds})
	}
	trials, err := s.round(ctx, s.full, "finalists", entrants)
	if err != nil {
		return err
	}
	for _, t := range trials {
		if t.result == nil {
			s.notes = append(s.notes, fmt.Sprintf("%s did not reach the end: %v", s.command(t.candidate), t.err))
		}
	}
	s.finals = append(trials, s.full.baseline)
	return nil
}

// finalists returns the best of each protocol, and as far as effort allows, the
// leader's rivals on fewer and on more processors and with other settings.
func (s *search) finalists() (chosen []*trial) {
	var effort int64
	scale := max(1, s.profile.events/max(s.short.baseline.result.Committed, 1))
	add := func(t *trial, always bool) {
		if t != nil && t != s.short.baseline && !slices.Contains(chosen, t) && (always || effort+scale*t.budget.Spent <= finalsEffort) {
			chosen, effort = append(chosen, t), effort+scale*t.budget.Spent
		}
	}
	leader := s.short.preferred(parallel)
	add(leader, true)
	for _, protocol := range experiment.ProtocolNames() {
		add(s.short.preferred(under(protocol)), true)
	}
	if leader == nil || !leader.within(1.5, s.short.best(anyTrial)) {
		return chosen
	}
	add(fewestWithin(s.short.ranked(parallel), enough), true)
	add(s.short.best(func(t *trial) bool { return t.procs > leader.procs }), false)
	add(s.short.best(func(t *trial) bool { return parallel(t) && t.procs <= leader.procs/2 }), false)
	// A setting that tunes itself is still searching when a trial ends, so the other kinds get their chance.
	key := s.scalingKnob(leader.protocol).Key
	add(s.short.best(func(t *trial) bool {
		return t.protocol == leader.protocol && t.changes[key] != leader.changes[key] && t.within(2, leader)
	}), false)
	return chosen
}

// enough is the factor within which more processors do not pay.
const enough = 1.1

// fewestWithin returns, of trials ranked fastest first, the one on the fewest
// processors that is within a factor of the fastest.
func fewestWithin(ranked []*trial, factor float64) *trial {
	fewest := ranked[0]
	for _, t := range ranked {
		if t.procs < fewest.procs && t.within(factor, ranked[0]) {
			fewest = t
		}
	}
	return fewest
}
