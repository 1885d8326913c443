package advise

import (
	"context"
	"slices"
)

const queueKey = "protocol.queue"

// knob is a setting, and the values that are worth a trial.
type knob struct {
	key    string
	values []string
}

// kinds holds the setting that changes most how a protocol scales. Each value climbs the ladder.
var kinds = map[string]knob{
	"tw":  {"protocol.optimism", []string{"none", "window"}},
	"cmb": {"protocol.gvt", []string{"false", "true"}},
	"ctw": {"protocol.algorithm", []string{"successors", "global"}},
}

var placements = knob{placementKey, []string{"model", "traffic", "round_robin"}}

// knobs returns what to vary under a protocol.
func (s *search) knobs(protocol string) []knob {
	const fewLPs = 512 // beyond that, a table of all distances costs more than it finds
	queues := knob{queueKey, []string{"calendar", "heap"}}
	switch protocol {
	case "tw":
		return []knob{
			placements, queues,
			{"protocol.optimism", []string{"none", "window", "memory", "reta"}},
			{"protocol.cancellation", []string{"aggressive", "lazy"}},
			{"protocol.saving", []string{"copy", "incremental", "periodic"}},
			{"protocol.scheduler", []string{"ltf", "wgs"}},
			{"protocol.batch", []string{"auto", "1", "16"}},
			// An experiment from a paper may have chosen otherwise.
			{"protocol.unit", []string{"lp"}},
			{"protocol.allocator", []string{"pool"}},
			{"protocol.pools", []string{"sender"}},
			{"protocol.gvt", []string{"auto"}},
			{"protocol.buffers", []string{"auto"}},
		}
	case "cmb":
		return []knob{
			placements, queues, kinds[protocol],
			{"protocol.nulls", []string{"sender", "receiver"}},
			{"protocol.batch", []string{"auto", "1", "16"}},
		}
	case "ctw":
		algorithms := kinds[protocol]
		if s.base.LPs() <= fewLPs {
			algorithms.values = append([]string{"distances"}, algorithms.values...)
		}
		return []knob{placements, algorithms, {queueKey, []string{"auto", "heap"}}, {"protocol.lag", []string{"0"}}}
	}
	return []knob{{queueKey, []string{"calendar", "heap", "splay", "skew"}}}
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
		if i > 1 && (s.short.spent > searchEffort || !t.within(3, s.short.best(parallel))) {
			break
		}
		if err := s.improve(ctx, t); err != nil {
			return err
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
		for _, value := range k.values {
			if c, ok := s.change(start.candidate, k.key, value); ok {
				entrants, changes = append(entrants, entrant{c, 1.25 * start.result.Seconds}), append(changes, Setting{Key: k.key, Value: value})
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
