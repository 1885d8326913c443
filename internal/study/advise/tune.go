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
		if err := s.improve(ctx, s.affordable(t)); err != nil {
			return err
		}
	}
	return nil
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
			if err := s.improve(ctx, s.affordable(t)); err != nil {
				return err
			}
		}
	}
	return nil
}

// improve tries each change alone, then adds those that gained to the best of them, one by one.
func (s *search) improve(ctx context.Context, start *trial) error {
	const gains = 0.99 // a smaller gain is not worth a longer command
	var (
		entrants []entrant
		changes  []Setting
	)
	for _, k := range s.knobs(start.protocol) {
		for _, value := range k.Values {
			if c, ok := s.change(start.candidate, k.Key, value); ok {
				entrants, changes = append(entrants, entrant{c, 1.25 * start.result.Seconds}), append(changes, Setting{Key: k.Key, Value: value})
			}
		}
	}
	stage := "tuning " + start.protocol
	trials, err := s.round(ctx, s.short, stage, entrants)
	if err != nil {
		return err
	}
	best, settled := start, map[string]bool{}
	for _, t := range slices.SortedStableFunc(slices.Values(trials), faster) {
		change := changes[slices.Index(trials, t)]
		if !t.within(gains, start) || settled[change.Key] {
			continue
		}
		settled[change.Key] = true
		c, _ := s.change(best.candidate, change.Key, change.Value)
		combined, err := s.round(ctx, s.short, stage, []entrant{{c, 1.25 * best.result.Seconds}})
		if err != nil {
			return err
		}
		if combined[0].within(gains, best) {
			best = combined[0]
		}
	}
	return nil
}
