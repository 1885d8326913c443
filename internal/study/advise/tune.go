package advise

import (
	"context"
	"maps"
	"slices"

	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment"
)

const queueKey = "protocol.queue"

// scalingKnob returns the setting that changes most how a protocol scales. Each value climbs the ladder.
// Another simulator climbs as it is.
func (s *search) scalingKnob(name string) protocol.Knob {
	if s.simulator != nil {
		return protocol.Knob{}
	}
	p, _ := experiment.FindProtocol(name)
	return p.Scaling
}

// knobs returns what to vary under a protocol.
func (s *search) knobs(name string) (knobs []protocol.Knob) {
	if s.simulator != nil {
		tuning := s.simulator.Protocols[name].Tuning
		for _, key := range slices.Sorted(maps.Keys(tuning)) {
			knobs = append(knobs, protocol.Try(key, tuning[key]...))
		}
		return knobs
	}
	p, _ := experiment.FindProtocol(name)
	if !p.Sequential {
		knobs = append(knobs, protocol.Knob{Key: placementKey, Values: []string{"model", "traffic", "round_robin"}})
	}
	return append(knobs, p.Knobs(s.base.LPs())...)
}

// tune improves the best trial of each protocol, the most promising first.
func (s *search) tune(ctx context.Context) error {
	leaders := []*trial{s.short.baseline}
	for _, t := range s.short.ranked(parallel) {
		if !slices.ContainsFunc(leaders, under(t.protocol)) {
			leaders = append(leaders, t)
		}
	}
	for i, t := range leaders {
		if i > 1 && (!t.within(3, s.short.best(parallel)) || s.spent > tunedBy*s.allowance && !t.within(1.2, s.short.best(parallel))) {
			break
		}
		if err := s.tuneFrom(ctx, t); err != nil {
			return err
		}
	}
	return nil
}

// tuneFrom improves t where that is affordable, and tries what it finds on t's own processors.
func (s *search) tuneFrom(ctx context.Context, t *trial) error {
	best, err := s.improve(ctx, s.affordable(t))
	if err == nil {
		_, err = s.round(ctx, s.short, "tuning "+t.protocol, []entrant{{best.on(t.procs), 1.25 * t.result.Seconds}})
	}
	return err
}

// pushOn tries each change again on twice the processors of a protocol that has stopped gaining. What ends
// its gain there, such as rollbacks that spread, may have a remedy that made no difference on fewer.
func (s *search) pushOn(ctx context.Context) error {
	for _, protocol := range s.protocols {
		t := s.short.best(under(protocol))
		if t == nil || t.procs == s.mostProcs || !t.within(2, s.short.best(parallel)) || !s.canAfford(20*t.effort) {
			continue
		}
		entrants, _ := s.changesTo(t.on(min(2*t.procs, s.mostProcs)), t.result.Seconds)
		if _, err := s.round(ctx, s.short, "tuning "+protocol, entrants); err != nil {
			return err
		}
	}
	return nil
}

// retune improves the leader once more, since it may have come to other processors than it was tuned on.
func (s *search) retune(ctx context.Context) (err error) {
	if leader := s.short.best(parallel); leader != nil && s.canAfford(12*leader.effort) {
		_, err = s.improve(ctx, leader)
	}
	return err
}

// changesTo returns c with each single change, to be given up after so many seconds.
func (s *search) changesTo(c candidate, seconds float64) (entrants []entrant, changes []Setting) {
	for _, k := range s.knobs(c.protocol) {
		for _, value := range k.Values {
			if changed, ok := s.change(c, k.Key, value); ok {
				entrants, changes = append(entrants, entrant{changed, seconds}), append(changes, Setting{Key: k.Key, Value: value})
			}
		}
	}
	return entrants, changes
}

// affordable returns where to tune in place of t: the same on fewer processors, if t takes long to emulate.
func (s *search) affordable(t *trial) *trial {
	const trials = 30 // like it, that the allowance must have room for
	alike := s.short.ranked(func(other *trial) bool { return other.protocol == t.protocol && maps.Equal(other.changes, t.changes) })
	for _, other := range alike {
		if other.within(1.6, alike[0]) && other.procs < t.procs && trials*t.effort > tunedBy*s.allowance {
			t = other
		}
	}
	return t
}

// sharePlacement lets each protocol climb again under a placement that has clearly helped another. Under
// a bad one it may have stopped on few processors, where the better placement gains it little.
func (s *search) sharePlacement(ctx context.Context) error {
	helped := s.short.best(func(t *trial) bool { return s.placement(t) != "" })
	if helped == nil {
		return nil
	}
	var climbers []*climber
	before := map[string]*trial{}
	for _, protocol := range s.protocols {
		from := candidate{protocol: protocol, procs: 1}
		if before[protocol] = s.short.best(under(protocol)); before[protocol] != nil {
			from = before[protocol].candidate
		}
		if placed, changed := s.change(from, placementKey, helped.changes[placementKey]); changed {
			climbers = append(climbers, &climber{candidate: placed})
		}
	}
	if err := s.ascend(ctx, climbers); err != nil {
		return err
	}
	for _, protocol := range s.protocols {
		if t := s.short.best(under(protocol)); t != before[protocol] && t.within(1.5, s.short.best(parallel)) && (t == s.short.best(parallel) || s.canAfford(10*t.effort)) {
			if err := s.tuneFrom(ctx, t); err != nil {
				return err
			}
		}
	}
	return nil
}

// improve tries each change alone, then adds those that gained to the best of them, one by one.
func (s *search) improve(ctx context.Context, start *trial) (*trial, error) {
	const gains = 0.99 // a smaller gain is not worth a longer command
	entrants, changes := s.changesTo(start.candidate, 1.25*start.result.Seconds)
	stage := "tuning " + start.protocol
	trials, err := s.round(ctx, s.short, stage, entrants)
	if err != nil {
		return nil, err
	}
	best, settled := start, map[string]bool{}
	for _, t := range slices.SortedStableFunc(slices.Values(trials), faster) {
		change := changes[slices.Index(trials, t)]
		if !t.within(gains, start) || settled[change.Key] {
			continue
		}
		settled[change.Key], s.gained[change] = true, true
		c, _ := s.change(best.candidate, change.Key, change.Value)
		combined, err := s.round(ctx, s.short, stage, []entrant{{c, 1.25 * best.result.Seconds}})
		if err != nil {
			return nil, err
		}
		if combined[0].within(gains, best) {
			best = combined[0]
		}
	}
	return best, nil
}
