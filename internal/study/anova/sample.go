package anova

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/twemu/twemu/internal/stats"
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
	s.Mean = values[0] + stats.Mean(offsets)
	if s.N > 1 {
		s.StdDev = stats.StdDev(offsets)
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
	// Student's t is beyond ±t with probability I(df/(df+t²); df/2, 1/2).
	x := mathext.InvRegIncBeta(float64(df)/2, 0.5, 1-Confidence)
	return math.Sqrt(variance * float64(df) * (1 - x) / x)
}
