// Package tally turns what LPs have counted into results that are always finite.
package tally

// Ratio returns part / whole, or 0 if there is no whole.
func Ratio[P, W ~int | ~int64 | ~float64](part P, whole W) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

// Sample is a running sum of observations. It is a plain value, fit for an LP's state.
type Sample struct {
	Count int64
	Sum   float64
}

// Observe adds one observation.
func (s *Sample) Observe(x float64) { s.Merge(Sample{1, x}) }

// Merge adds the observations of another sample.
func (s *Sample) Merge(other Sample) {
	s.Count += other.Count
	s.Sum += other.Sum
}

// Mean returns the mean, or 0 if nothing was observed.
func (s *Sample) Mean() float64 { return Ratio(s.Sum, s.Count) }
