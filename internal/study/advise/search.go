package advise

import (
	"context"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/experiment/sampling"
	"github.com/twemu/twemu/internal/report/display"
)

// The parts of the allowance by which tuning, and then the finalists, should be over.
const tunedBy, rankedBy = 0.5, 0.85

// slowest is how many times longer than the sequential run a first attempt may take.
const slowest = 6

// allow sets the allowance, and returns the events of a trial that fits it. On two cores, with the survey, it comes to five native runs.
func (s *search) allow() (trialEvents int64) {
	const least, natives, trials, secondsPerEvent, fewestEvents = 7, 5, 120, 1.2e-6, 2000
	native, events := experiment.NativeSeconds(s.base, s.survey), float64(max(s.profile.events, 1))
	// Stated work costs the emulator nothing, so a search has no use for the minutes that it would take natively.
	const mostStated = 3 // seconds
	s.allowance = max(least, natives*(native-max(s.survey.Stated-mostStated, 0)))
	perEvent, mostEvents := secondsPerEvent+experiment.Effort(s.base, 0, 1), 50_000.0
	if s.base.Machine == nil { // where runs take turns, and stated work takes its time
		s.allowance, perEvent, mostEvents = max(least, natives*native)/2, 2*native/events, 400_000
	}
	return int64(min(max(tunedBy*s.allowance/trials/perEvent, fewestEvents), mostEvents))
}

// canAfford reports whether so much more leaves the finalists their part.
func (s *search) canAfford(effort float64) bool {
	return s.spent+effort <= (tunedBy+rankedBy)/2*s.allowance
}

// begin surveys the model, chooses where trials are made, and times the sequential engine there.
func (s *search) begin(ctx context.Context) (err error) {
	const mostPlaces, perProc, usualProcs = 4, 192, 16
	if s.base, err = s.base.WithCosts(ctx); err != nil {
		return err
	}
	reached := &kernel.Progress{}
	s.stage("critical path", reached)
	if s.survey, err = experiment.Survey(ctx, s.base, kernel.Job{Quiet: true, Progress: reached}); err != nil {
		return err
	}
	s.profile = profileOf(s.survey)
	s.short = newArena(s.allow(), perProc)
	subject, err := experiment.Subject(s.base, s.survey)
	if err != nil {
		return err
	}
	if subject.Procs = min(s.mostProcs, usualProcs); s.base.OnProcesses() { // cuts stay in this process
		s.places = sampling.Openings(subject)
	} else {
		s.places = sampling.NewTrials(subject, mostPlaces, max(2*s.short.events, min(perProc*int64(s.mostProcs), s.profile.events/4)))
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
		plain, knob := candidate{protocol: protocol, procs: 1}, s.scalingKnob(protocol)
		variants := []*climber{{candidate: plain}}
		for _, value := range knob.Values {
			if c, ok := s.change(plain, knob.Key, value); ok {
				variants = append(variants, &climber{candidate: c})
			}
		}
		if len(variants) > max(len(knob.Values), 1) && s.has(plain, knob.Key, "auto") { // which would only try the others again
			variants = variants[1:]
		}
		climbers = append(climbers, variants...)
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
			hopeless := s.leadsNowhere(trials[i], c.best)
			if c.strikes++; trials[i].within(1, c.best) {
				c.best, c.strikes = trials[i], 0
			}
			if hopeless {
				c.strikes = 2
			}
		}
		climbers = slices.DeleteFunc(climbers, func(c *climber) bool { return c.strikes == 2 })
	}
	return nil
}

// leadsNowhere reports whether a variant should not get more processors, given its best on fewer. Trials
// grow with them, so one that is far behind must gain well, and a costly one at least a little.
func (s *search) leadsNowhere(t, before *trial) bool {
	const farBehind, goodGain, someGain, many = 2, 0.7, 0.88, 16
	switch {
	case before == nil || t.within(goodGain, before):
		return false
	case s.isCostly(t):
		return !t.within(someGain, before) || t != s.short.best(under(t.protocol))
	}
	return t.procs >= many && !t.within(farBehind, s.short.best(parallel))
}

// isCostly reports whether a dozen like t would take a sixth of the allowance.
func (s *search) isCostly(t *trial) bool { return 72*t.effort > s.allowance }

// rescale tries the tuned leaders on other counts, for as long as that gives new trials.
func (s *search) rescale(ctx context.Context) error {
	leader := s.short.best(parallel)
	if leader == nil {
		return nil
	}
	for tried := 0; tried < len(s.short.trials); leader = s.short.best(parallel) {
		tried = len(s.short.trials)
		var entrants []entrant
		for _, protocol := range s.protocols {
			t := s.short.best(under(protocol))
			if t == nil || !t.within(2, leader) {
				continue
			}
			for _, procs := range s.ladder() {
				if t == leader && procs <= 4*t.procs && !s.isCostly(t) || procs <= 2*t.procs && (procs > t.procs && s.canAfford(3*t.effort) || t == leader && 2*procs >= t.procs) {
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
		if procs > 1 && procs <= s.mostProcs && s.canAfford(4*leader.effort) {
			between = append(between, entrant{leader.on(procs), 1.5 * leader.result.Seconds})
		}
	}
	_, err := s.round(ctx, s.short, "counts in between", between)
	return err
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
