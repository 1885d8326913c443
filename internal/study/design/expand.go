package design

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/report/display"
)

// Absent is the level of a factor in a combination to which it does not apply.
const Absent = -1

// Combination is a choice of levels.
type Combination struct {
	// Levels has an index, or Absent, for each of the study's factors.
	Levels []int
	// Native tells that its runs are timed by the clock.
	Native bool
	// Measures says that its predictions rest on measured costs.
	Measures bool

	choices  []int // Levels, continued for the fixed settings
	identity string
	refusal  error // why it cannot run
}

// expand lists the combinations, the first factor varying slowest. The machine,
// protocol and workload are chosen first, since they decide which settings exist.
func (s *Study) expand(ctx context.Context, own *conf.Section) error {
	none := slices.Repeat([]int{Absent}, len(s.settings))
	named := s.indexes(Factor.Names)
	seen, runs := map[string]bool{}, 0.0
	for names := range s.product(none, named) {
		draft, err := s.draft(names)
		if err != nil {
			return err
		}
		existing := s.indexes(func(f Factor) bool { return !f.Names() && s.exists(ctx, draft, f) })
		if runs += s.size(existing); max(runs, s.size(named))*float64(s.Replications) > MostRuns {
			return own.Errorf(factorsKey, "the levels and replications multiply to more than %s runs; use fewer levels, or split the study", display.Count(MostRuns))
		}
		for choices := range s.product(names, existing) {
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
			if err := s.dropIdle(choices); err != nil {
				return err
			}
			if key := fmt.Sprint(choices); !seen[key] {
				seen[key] = true
				s.Combinations = append(s.Combinations, Combination{Levels: choices[:len(s.Factors)], choices: choices})
			}
		}
	}
	slices.SortFunc(s.Combinations, func(a, b Combination) int { return slices.Compare(a.choices, b.choices) })
	return nil
}

// dropIdle removes the factors that other settings leave without a meaning, as
// copy saving does the interval of periodic saving.
func (s *Study) dropIdle(choices []int) error {
	draft, err := s.draft(choices)
	if err != nil {
		return err
	}
	for i, f := range s.Factors {
		key, _, _ := strings.Cut(f.Key, "[")
		if choices[i] != Absent && !f.fromFlag && !draft.Applies(key) {
			choices[i] = Absent
		}
	}
	return nil
}

func (s *Study) indexes(wanted func(Factor) bool) (indexes []int) {
	for i, f := range s.settings {
		if wanted(f) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// size is the length of a product, as a float since it may be absurd.
func (s *Study) size(factors []int) float64 {
	size := 1.0
	for _, f := range factors {
		size *= float64(len(s.settings[f].Levels))
	}
	return size
}

// product yields copies of start with each choice of levels for the given factors.
func (s *Study) product(start, factors []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		if len(factors) == 0 {
			yield(slices.Clone(start))
			return
		}
		first := slices.Clone(start)
		for first[factors[0]] = range s.settings[factors[0]].Levels {
			for choices := range s.product(first, factors[1:]) {
				if !yield(choices) {
					return
				}
			}
		}
	}
}

// draft lays choices on a fresh copy of the experiment. Names go first, because
// another name drops the settings under the one before.
func (s *Study) draft(choices []int) (*experiment.Draft, error) {
	draft := s.base.Clone()
	for _, names := range []bool{true, false} {
		for i, f := range s.settings {
			if choices[i] == Absent || f.Names() != names {
				continue
			}
			if err := draft.SetValue(f.Key, f.values[choices[i]], f.dir); err != nil {
				return nil, err
			}
		}
	}
	return draft, nil
}
