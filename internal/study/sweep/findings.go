package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/anova"
)

// A term matters if it is both large and significant. Emulated runs vary so little
// that a test alone would find nearly everything to matter.
const (
	leastChange  = 0.02 // of the mean, between the levels of a two-level factor
	significance = 1 - anova.Confidence

	mostInteractions = 3
)

func large(t anova.Table, term anova.Term) bool {
	return term.Size > 0 && 2*term.Size >= leastChange*t.Mean
}

// matters takes a large term at its word where there is no noise to test it against.
func matters(t anova.Table, term anova.Term) bool {
	return large(t, term) && (!defined(term.P) || term.P < significance)
}

// byShare returns the terms, the largest share of variation first.
func byShare(t anova.Table) []anova.Term {
	return slices.SortedStableFunc(slices.Values(t.Terms), func(a, b anova.Term) int { return cmp.Compare(b.Share, a.Share) })
}

func (s scope) suffix() string {
	if len(s.within) == 0 {
		return ""
	}
	return " with " + s.name()
}

// describeEffects says in words which factors of a scope move the event rate.
func (r *results) describeEffects(s scope) (points []string) {
	if !s.complete {
		return []string{"Some combinations have no successful run, so these factors are compared only in the parts that are complete."}
	}
	t := s.tables[0]
	var interactions, unclear, indirect, idle []string
	involved := map[int]bool{}
	for _, term := range byShare(t) {
		if len(term.Factors) > 1 && matters(t, term) {
			interactions = append(interactions, fmt.Sprintf("%s interact (%s).", enumerate(r.termKeys(s, term)), evidence(term)))
			for _, f := range term.Factors {
				involved[f] = true
			}
		}
	}
	for _, term := range byShare(t) {
		switch key := r.termName(s, term); {
		case len(term.Factors) > 1:
		case matters(t, term):
			points = append(points, fmt.Sprintf("%s matters (%s): %s.", key, evidence(term), r.compareLevels(s, term.Factors[0])))
		case involved[term.Factors[0]]:
			indirect = append(indirect, key)
		case large(t, term):
			unclear = append(unclear, key)
		default:
			idle = append(idle, key)
		}
	}
	points = append(points, interactions[:min(len(interactions), mostInteractions)]...)
	for _, group := range []struct {
		keys   []string
		layout string
	}{
		{indirect, "Matters only together with other factors: %s."},
		{unclear, "Cannot be told from chance without more replications: %s."},
		{idle, "Does not matter: %s."},
	} {
		if len(group.keys) > 0 {
			points = append(points, fmt.Sprintf(group.layout, enumerate(group.keys)))
		}
	}
	if s.averaged {
		points = append(points, "These are averages over the factors that apply to only some of the runs.")
	}
	return points
}

// compareLevels sets a factor's best level against its worst.
func (r *results) compareLevels(s scope, f int) string {
	means, best, worst := s.tables[0].Levels[f], 0, 0
	for i, level := range means {
		if level.Mean > means[best].Mean {
			best = i
		} else if level.Mean < means[worst].Mean {
			worst = i
		}
	}
	names := r.Factors[s.factors[f]].Levels
	gain := "faster than"
	if ratio := means[best].Mean / means[worst].Mean; ratio < 2 {
		gain = display.Percent(ratio-1) + " faster than"
	} else if defined(ratio) {
		gain = display.Number(ratio) + " times as fast as"
	}
	return fmt.Sprintf("on average %s is %s %s", names[s.levels[f][best]], gain, names[s.levels[f][worst]])
}

func evidence(term anova.Term) string {
	text := display.Percent(term.Share) + " of the variation"
	if p := showP(term.P); strings.HasPrefix(p, "<") {
		text += ", p " + p
	} else if p != "" {
		text += ", p = " + p
	}
	return text
}

func showP(p float64) string {
	if p < 0.001 {
		return "< 0.001"
	}
	return showIfDefined(p, func(p float64) string { return fmt.Sprintf("%.3f", p) })
}

func showIfDefined(x float64, show func(float64) string) string { return withMargin(x, 0, show) }

func enumerate(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}
