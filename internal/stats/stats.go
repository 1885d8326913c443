// Package stats has the descriptive statistics of a sample. Gonum's would bring
// all of its linear algebra into the first build of every user's model.
package stats

import (
	"math"
	"slices"
)

// Mean returns the arithmetic mean.
func Mean(values []float64) (mean float64) {
	for _, v := range values {
		mean += v
	}
	return mean / float64(len(values))
}

// Median returns the middle value, or the mean of the middle two. There must be one.
func Median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Quantile returns the value with the given share of the others below it, rounding down. There must be one.
func Quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1))]
}

// Alike reports whether two times may be of one state of a computer: within a factor of 1.5.
func Alike(a, b float64) bool {
	const tolerance = 1.5
	return a <= b*tolerance && b <= a*tolerance
}

// Usual returns a fast time among those like the median. It is not the least, which may straddle a change of state. There must be one.
func Usual(times []float64) float64 {
	typical := Quantile(times, 0.5)
	usual := slices.DeleteFunc(slices.Sorted(slices.Values(times)), func(t float64) bool { return !Alike(t, typical) })
	return usual[len(usual)/4]
}

// StdDev returns the sample standard deviation.
func StdDev(values []float64) float64 { return math.Sqrt(covariance(values, values)) }

// Correlation returns Pearson's coefficient.
func Correlation(x, y []float64) float64 { return covariance(x, y) / (StdDev(x) * StdDev(y)) }

func covariance(x, y []float64) (sum float64) {
	meanX, meanY := Mean(x), Mean(y)
	for i := range x {
		sum += float64((x[i] - meanX) * (y[i] - meanY))
	}
	return sum / float64(len(x)-1)
}
