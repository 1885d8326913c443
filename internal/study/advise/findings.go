package advise

import (
	"fmt"
	"maps"
	"slices"

	"github.com/twemu/twemu/internal/report/display"
)

// ranking leaves out the runs that only tie with the best parallel one, on more processors.
func (s *search) ranking() []*trial {
	isFinal := func(t *trial) bool { return slices.Contains(s.finals, t) }
	first := s.full.preferred(func(t *trial) bool { return isFinal(t) && parallel(t) })
	return s.full.ranked(func(t *trial) bool { return isFinal(t) && (!parallel(t) || faster(t, first) >= 0) })
}

// adviceSoFar ranks the trials of a search that was stopped before its finalists had run. It is nil if there are none.
func (s *search) adviceSoFar() *Advice {
	if s.finals != nil {
		s.notes = append(s.notes, "the search was stopped before the machine's assumed values had been varied")
		return s.advice()
	}
	if s.short == nil || s.short.best(parallel) == nil {
		return nil
	}
	needed, optional := s.finalists()
	s.full, s.finals = s.short, slices.Concat(needed, optional, []*trial{s.short.baseline})
	a := s.advice()
	a.Unfinished, a.Saturation = true, "More processors may not have been tried."
	a.Verdict = fmt.Sprintf("Stopped early. The times are estimates from trials with %s of the run's %s. So far: %s", display.Count(a.TrialEvents), display.Plural(int(s.profile.events), "event"), a.Verdict)
	return a
}

func (s *search) advice() *Advice {
	ranked := s.ranking()
	a := &Advice{
		Profile: *s.profile, Curves: []Curve{}, MostProcs: s.mostProcs, EnoughProcs: fewestWithin(ranked, enough).procs,
		Refused: s.refusals(ranked), Scaling: s.scaling(anyTrial), Notes: s.notes, Trust: s.base.Trust(), Sensitivity: s.sensitivity,
		Trials: len(s.short.trials), TrialEvents: s.short.baseline.events,
	}
	for _, protocol := range s.protocols {
		if points := s.scaling(under(protocol)); points != nil {
			a.Curves = append(a.Curves, Curve{protocol, points})
		}
	}
	for _, t := range ranked {
		a.Ranking = append(a.Ranking, Entry{s.command(t.candidate), t.protocol, s.simulatorCommand(t), t.result})
	}
	if slices.ContainsFunc(ranked, func(t *trial) bool { return t.result.Sample != nil }) {
		a.Notes = append(slices.Clip(a.Notes), "a time with ~ is an estimate from stretches of the run; its command runs all of it, or with --sample gives an interval")
	}
	if m := s.base.Machine; m != nil && parallel(ranked[0]) && s.simulator == nil {
		if kind, _ := m.Section().Scalar("kind"); kind == "cluster" {
			a.RealCommand = s.realCommand(ranked[0].candidate)
		}
	}
	a.Verdict, a.Saturation = s.verdict(ranked), s.saturation(ranked)
	if i := slices.IndexFunc(ranked, parallel); i >= 0 {
		a.Bottleneck, a.Placement = s.bottleneck(ranked[i]), s.placement(ranked[i])
	} else if a.Bottleneck = s.modelLimit(1); a.Bottleneck == "" {
		a.Bottleneck = "No parallel run is in the ranking, so there is none to examine."
	}
	return a
}

func (s *search) verdict(ranked []*trial) string {
	best, rival := ranked[0], slices.IndexFunc(ranked, parallel)
	switch {
	case rival < 0 && len(s.protocols) == 0:
		return "Stay sequential: there is no other protocol to try."
	case rival < 0 && s.mostProcs == 1:
		return "Stay sequential: there is only one processor to use, or one LP to put on it."
	case rival < 0:
		return "Stay sequential: no parallel run came near it, or none could be made."
	}
	t, sequential := ranked[rival], ranked[slices.IndexFunc(ranked, under("seq"))]
	who := describe(t)
	switch gain := sequential.result.Seconds / t.result.Seconds; {
	case sequential.result.Seconds == 0:
		return "Stay sequential: no event comes before the end."
	case !parallel(best):
		return fmt.Sprintf("Stay sequential: the best parallel run, %s, takes %.2f times as long.", who, 1/gain)
	case sequential.within(enough, best):
		return fmt.Sprintf("Stay sequential: the best parallel run, %s, is only %s faster.", who, display.Percent(gain-1))
	case *sequential.result.Speedup > 1.05:
		return fmt.Sprintf("Use %s, for a speedup of %.2f over the baseline, and %.2f over the fastest sequential run.", who, *t.result.Speedup, gain)
	}
	return fmt.Sprintf("Use %s, for a speedup of %.2f.", who, *t.result.Speedup)
}

func (s *search) saturation(ranked []*trial) string {
	best, fewest := ranked[0], fewestWithin(ranked, enough)
	switch {
	case len(s.protocols) == 0:
		return "No more than one processor was tried."
	case fewest.procs == 1:
		return "A second processor does not pay."
	case fewest.procs < best.procs:
		return fmt.Sprintf("More processors stop paying at %d: going on to %d gains %s.",
			fewest.procs, best.procs, display.Percent(fewest.result.Seconds/best.result.Seconds-1))
	case best.procs == s.base.LPs():
		return fmt.Sprintf("More processors stop paying at %d, where each has one LP.", best.procs)
	case best.procs == s.mostProcs:
		return fmt.Sprintf("More processors still pay at %d, the most that may be used.", best.procs)
	}
	return fmt.Sprintf("More processors stop paying at %d: no run on more was over 1%% faster.", best.procs)
}

// placement suggests the one that t uses, if it clearly beat the experiment's own
// between two trials that were otherwise alike.
func (s *search) placement(t *trial) string {
	name, changed := t.changes[placementKey]
	if !changed {
		return ""
	}
	for _, after := range s.short.ranked(func(other *trial) bool { return other.changes[placementKey] == name }) {
		for _, before := range s.short.trials {
			alike := before.protocol == after.protocol && before.procs == after.procs &&
				before.changes[placementKey] == "" && maps.Equal(before.with(placementKey, name).changes, after.changes)
			if !alike || before.within(1.05, after) {
				continue
			}
			text := fmt.Sprintf("Use placement=%s. In a trial of %s on %d processors", name, after.protocol, after.procs)
			if before.result == nil {
				return text + " it finished, where the experiment's own placement was given up."
			}
			text += fmt.Sprintf(" it was %s faster", display.Percent(before.result.Seconds/after.result.Seconds-1))
			if now, then := after.result.Messages, before.result.Messages; now < then {
				text += fmt.Sprintf(", with %s messages between processors in place of %s", display.Count(now), display.Count(then))
			}
			return text + "."
		}
	}
	return ""
}

// refusals gives the reason for each protocol that was tried and is not ranked.
func (s *search) refusals(ranked []*trial) []Refusal {
	refusals := []Refusal{}
	for _, protocol := range s.protocols {
		var telling *trial // an error of the protocol's own says more than a budget
		for _, t := range slices.Concat(s.full.trials, s.short.trials) {
			if t.protocol == protocol && t.err != nil && (telling == nil || telling.overBudget() && !t.overBudget()) {
				telling = t
			}
		}
		if telling == nil || slices.ContainsFunc(ranked, under(protocol)) {
			continue
		}
		reason := telling.err.Error()
		if telling.overBudget() {
			reason = "given up: " + reason
		}
		refusals = append(refusals, Refusal{protocol, reason})
	}
	return refusals
}

func (s *search) scaling(passes func(*trial) bool) (points []Point) {
	for procs := 1; procs <= s.mostProcs; procs++ {
		if t := s.short.best(func(t *trial) bool { return t.procs == procs && passes(t) }); t != nil {
			points = append(points, Point{procs, *t.result.Speedup})
		}
	}
	return points
}
