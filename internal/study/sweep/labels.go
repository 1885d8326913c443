package sweep

import (
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/study/design"
)

func (r *results) allFactors() (all []int) {
	for f := range r.Factors {
		all = append(all, f)
	}
	return all
}

// shortLabel names a combination by some of its factors, leaving out what goes without saying.
func (r *results) shortLabel(combination int, factors []int) string {
	var parts []string
	for _, f := range factors {
		factor, level := r.Factors[f], r.Combinations[combination].Levels[f]
		switch {
		case level == design.Absent || len(factor.Levels) == 1:
		case factor.Names() || r.speaksForItself(f):
			parts = append(parts, factor.Levels[level])
		default:
			parts = append(parts, r.shortKey(factor.Key)+"="+factor.Levels[level])
		}
	}
	return strings.Join(parts, ", ")
}

// speaksForItself reports whether a factor's levels are words that no other factor has, such as lazy.
func (r *results) speaksForItself(f int) bool {
	return !slices.ContainsFunc(r.Factors[f].Levels, func(level string) bool {
		shared := slices.ContainsFunc(r.Factors, func(g design.Factor) bool { return g.Key != r.Factors[f].Key && slices.Contains(g.Levels, level) })
		return shared || strings.ContainsAny(level, "0123456789") || slices.Contains([]string{"true", "false", "none", "auto"}, strings.ToLower(level))
	})
}

// shortKey drops a key's section, unless another factor would then have the same name.
func (r *results) shortKey(key string) string {
	_, setting, dotted := strings.Cut(key, ".")
	if !dotted || slices.ContainsFunc(r.Factors, func(f design.Factor) bool { return f.Key != key && strings.HasSuffix(f.Key, "."+setting) }) {
		return key
	}
	return setting
}
