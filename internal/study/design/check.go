package design

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
)

// check resolves every combination. One that cannot run, such as 32 processors on
// a machine of 16, stays in the study and fails; but a level that can run in no
// combination, or a setting that applies to none, is a mistake in the file.
func (s *Study) check(ctx context.Context) error {
	for i := range s.settings {
		if !slices.ContainsFunc(s.Combinations, func(c Combination) bool { return c.choices[i] != Absent }) {
			if err := s.unused(ctx, i); err != nil {
				return err
			}
		}
	}
	for i := range s.Combinations {
		c := &s.Combinations[i]
		draft, err := s.draft(c.choices)
		if err != nil {
			return err
		}
		plan, identity, err := s.resolve(ctx, draft)
		switch {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case err == nil:
			s.Seed, c.Native, c.Measures = plan.Seed, plan.Machine == nil, plan.Measures()
		case !input.IsBad(err):
			return err
		}
		c.identity, c.refusal = identity, err
	}
	if err := s.checkLevels(); err != nil {
		return err
	}
	return s.checkDistinct()
}

// unused returns what is wrong with a setting that no combination has.
func (s *Study) unused(ctx context.Context, index int) error {
	f := s.settings[index]
	decider := f.Section()
	if f.Key == Procs {
		decider = Protocol
	}
	narrowed := slices.ContainsFunc(s.settings, func(g Factor) bool { return g.Key == decider && g.fromFlag })
	if f.Key == Procs && f.fromFlag || narrowed && !f.fromFlag {
		s.Notes = append(s.Notes, fmt.Sprintf("%s does not apply to this %s", f.Key, decider))
		return nil
	}
	if f.Key == Procs {
		return f.values[0].Errorf("seq runs on one processor; add a parallel protocol, or remove this factor")
	}
	var known, names []string
	for choices := range s.product(slices.Repeat([]int{Absent}, len(s.settings)), s.indexes(Factor.Names)) {
		draft, err := s.draft(choices)
		if err != nil {
			return err
		}
		keys, listed := s.keys(ctx, draft, decider)
		if !listed || slices.ContainsFunc(keys, func(key string) bool { return matches(strings.TrimPrefix(f.Key, decider+"."), key) }) {
			if err := f.try(ctx, draft); err != nil {
				return err
			}
			return f.values[0].Errorf("%s applies to no run: it has no effect with the other settings of %s, which `show %[2]s` explains", f.Key, draft.Name(decider))
		}
		if name := draft.Name(decider); !slices.Contains(names, name) {
			known, names = append(known, keys...), append(names, name)
		}
	}
	remedy := "; `show " + names[0] + "` lists those that there are"
	if guess := conf.Suggest(strings.TrimPrefix(f.Key, decider+"."), known); guess != "" {
		remedy = "; did you mean " + decider + "." + guess + "?"
	}
	return f.values[0].Errorf("%s applies to no run: it is no setting of %s%s", f.Key, strings.Join(names, " or "), remedy)
}

func (s *Study) checkLevels() error {
	type level struct{ factor, index int }
	runs := map[level]bool{}
	for _, c := range s.Combinations {
		for f, index := range c.choices {
			runs[level{f, index}] = runs[level{f, index}] || c.refusal == nil
		}
	}
	for _, c := range s.Combinations {
		for f, index := range c.choices {
			if index != Absent && !runs[level{f, index}] {
				return c.refusal
			}
		}
	}
	if len(s.Combinations) == 1 {
		return s.Combinations[0].refusal
	}
	return nil
}

// checkDistinct finds one level written in two ways, such as 1ms and 1000us.
func (s *Study) checkDistinct() error {
	earlier := map[string]Combination{}
	for _, c := range s.Combinations {
		key := c.identity
		for _, f := range s.indexes(Factor.Names) { // two files may well be equal
			key += fmt.Sprint(" ", c.choices[f])
		}
		twin, found := earlier[key]
		for i, f := range s.Factors {
			if found && c.refusal == nil && c.Levels[i] != twin.Levels[i] && min(c.Levels[i], twin.Levels[i]) != Absent {
				return f.values[c.Levels[i]].Errorf("the levels %s and %s give the same experiment; remove one", input.Quote(f.Levels[twin.Levels[i]]), input.Quote(f.Levels[c.Levels[i]]))
			}
		}
		earlier[key] = c
	}
	return nil
}
