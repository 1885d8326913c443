package anova

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Confidence is the level of every interval.
const Confidence = 0.95

// Sample sums up repeated observations of one quantity. What they cannot tell is NaN.
type Sample struct {
	N            int
	Mean, StdDev float64
	// Margin is half the width of the mean's confidence interval.
	Margin float64
}

// Summarise returns the sample of values.
func Summarise(values []float64) Sample {
	s := Sample{N: len(values), Mean: math.NaN(), StdDev: math.NaN(), Margin: math.NaN()}
	if s.N == 0 {
		return s
	}
	// Working from the first value gives equal values a variance of exactly zero.
	offsets := make([]float64, s.N)
	for i, v := range values {
		offsets[i] = v - values[0]
	}
	s.Mean = values[0] + stat.Mean(offsets, nil)
	if s.N > 1 {
		s.StdDev = stat.StdDev(offsets, nil)
		s.Margin = margin(s.StdDev*s.StdDev/float64(s.N), s.N-1)
	}
	return s
}

// Overlaps reports whether the confidence intervals of two means meet.
func (s Sample) Overlaps(other Sample) bool {
	return s.Mean == other.Mean || math.Abs(s.Mean-other.Mean) <= s.Margin+other.Margin
}

// margin returns half the confidence interval of an estimate with the given variance.
func margin(variance float64, df int) float64 {
	if df == 0 {
		return math.NaN()
	}
	return math.Sqrt(variance) * distuv.StudentsT{Sigma: 1, Nu: float64(df)}.Quantile((1+Confidence)/2)
}
