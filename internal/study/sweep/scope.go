package sweep

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/study/anova"
	"github.com/twemu/twemu/internal/study/design"
)

// scope is a part of a study that is analysed as one full factorial design, over
// the factors that apply to all its runs.
type scope struct {
	within  []string // the levels that its runs share, as KEY=LEVEL; none for the whole study
	factors []int
	levels  [][]int // of each factor: those with an observation
	// cells has the combinations in each cell. There are several where they differ
	// in factors that apply to only some runs.
	cells    [][]int
	averaged bool // some cell has several combinations
	complete bool // every cell has an observation
	tables   []anova.Table
}

// divide analyses some combinations together. Where that cannot tell all, since a
// factor applies to only some or a cell is empty, it goes on with each level of
// the factor that is to blame.
func (r *results) divide(within []string, combinations []int) {
	s := r.newScope(within, combinations)
	if len(s.factors) > 0 {
		sizes := make([]int, len(s.levels))
		for i, levels := range s.levels {
			sizes[i] = len(levels)
		}
		for _, y := range r.responses {
			cells := make([][]float64, len(s.cells))
			for i, cell := range s.cells {
				cells[i] = r.observe(cell, y)
			}
			s.tables = append(s.tables, anova.Analyse(sizes, cells))
		}
		r.scopes = append(r.scopes, s)
	}
	if f, found := r.divider(s, combinations); found {
		for level, part := range r.byLevel(combinations, f) {
			if len(part) > 0 {
				r.divide(append(slices.Clip(within), r.Factors[f].Label(level)), part)
			}
		}
	}
}

func (r *results) newScope(within []string, combinations []int) scope {
	s, common := scope{within: within, complete: true}, r.commonFactors(combinations)
	cells := r.groupBy(combinations, common)
	observed := slices.DeleteFunc(slices.Clone(cells), func(cell []int) bool { return len(r.observe(cell, eventRate)) == 0 })
	size := 1
	for _, f := range common {
		var levels []int
		for level, part := range r.byLevel(slices.Concat(observed...), f) {
			if len(part) > 0 {
				levels = append(levels, level)
			}
		}
		if len(levels) > 1 {
			s.factors, s.levels, size = append(s.factors, f), append(s.levels, levels), size*len(levels)
		}
	}
	s.cells, s.complete = make([][]int, size), len(observed) == size
	for _, cell := range observed {
		index := 0
		for i, f := range s.factors {
			index = index*len(s.levels[i]) + slices.Index(s.levels[i], r.Combinations[cell[0]].Levels[f])
		}
		s.cells[index], s.averaged = cell, s.averaged || len(cell) > 1
	}
	return s
}

// observe returns a cell's observations: for each seed at which all its
// combinations ran, their mean.
func (r *results) observe(cell []int, y response) (observations []float64) {
	for replication := range r.Replications {
		var values []float64
		for _, c := range cell {
			if result := r.replications(c)[replication].Result; result != nil {
				values = append(values, y.of(result))
			}
		}
		if len(values) == len(cell) && len(cell) > 0 {
			observations = append(observations, anova.Summarise(values).Mean)
		}
	}
	return observations
}

// commonFactors returns those that apply to all the combinations, and vary among them.
func (r *results) commonFactors(combinations []int) (common []int) {
	for f := range r.Factors {
		levels := map[int]bool{}
		for _, c := range combinations {
			levels[r.Combinations[c].Levels[f]] = true
		}
		if len(levels) > 1 && !levels[design.Absent] {
			common = append(common, f)
		}
	}
	return common
}

// divider returns the factor by which a scope is divided further: one that decides
// which others apply, the protocol before all; or else the one that leaves the
// most cells in the fewest complete designs.
func (r *results) divider(s scope, combinations []int) (factor int, found bool) {
	common := r.commonFactors(combinations)
	for _, f := range append([]int{r.Factor(design.Protocol)}, common...) {
		if slices.Contains(common, f) && r.decidesOthers(f, combinations) {
			return f, true
		}
	}
	if s.complete || len(s.factors) < 2 {
		return 0, false
	}
	most, parts := -1, 0
	for i, f := range s.factors {
		cells := 0
		for _, part := range r.byLevel(combinations, f) {
			if inner := r.newScope(nil, part); inner.complete {
				cells += len(inner.cells)
			}
		}
		if cells > most || cells == most && len(s.levels[i]) < parts {
			factor, most, parts = f, cells, len(s.levels[i])
		}
	}
	return factor, true
}

// decidesOthers reports whether the factors that apply differ between the levels of f.
func (r *results) decidesOthers(f int, combinations []int) bool {
	var first map[string]bool
	for _, part := range r.byLevel(combinations, f) {
		patterns := map[string]bool{}
		for _, c := range part {
			var absent []bool
			for _, level := range r.Combinations[c].Levels {
				absent = append(absent, level == design.Absent)
			}
			patterns[fmt.Sprint(absent)] = true
		}
		if len(first) == 0 {
			first = patterns
		} else if len(part) > 0 && !maps.Equal(first, patterns) {
			return true
		}
	}
	return false
}

// byLevel sorts combinations by a factor that applies to all of them.
func (r *results) byLevel(combinations []int, f int) [][]int {
	parts := make([][]int, len(r.Factors[f].Levels))
	for _, c := range combinations {
		level := r.Combinations[c].Levels[f]
		parts[level] = append(parts[level], c)
	}
	return parts
}

// groupBy gathers the combinations that agree in some factors, keeping their order.
func (r *results) groupBy(combinations, factors []int) (groups [][]int) {
	index := map[string]int{}
	for _, c := range combinations {
		var key []byte
		for _, f := range factors {
			key = fmt.Append(key, r.Combinations[c].Levels[f], " ")
		}
		if _, known := index[string(key)]; !known {
			index[string(key)], groups = len(groups), append(groups, nil)
		}
		groups[index[string(key)]] = append(groups[index[string(key)]], c)
	}
	return groups
}

func (s scope) name() string { return strings.Join(s.within, ", ") }

// termName joins the keys of a term's factors by colons.
func (r *results) termName(s scope, term anova.Term) string {
	return strings.Join(r.termKeys(s, term), ":")
}

func (r *results) termKeys(s scope, term anova.Term) (keys []string) {
	for _, i := range term.Factors {
		keys = append(keys, r.Factors[s.factors[i]].Key)
	}
	return keys
}
