package reproduce

import (
	"math"
	"slices"
)

// The shapes that the papers claim for their curves. Each looks at every point, and none holds of a NaN.

// steadyShare is how far from a line or a level a point may lie.
const steadyShare = 0.15

func rising(y []float64) bool {
	for i := 1; i < len(y); i++ {
		if !(y[i] > y[i-1]) {
			return false
		}
	}
	return len(y) > 1
}

func falling(y []float64) bool {
	y = slices.Clone(y)
	slices.Reverse(y)
	return rising(y)
}

// steady reports whether every value stays near the first.
func steady(y []float64) bool {
	return !slices.ContainsFunc(y, func(value float64) bool { return !(math.Abs(value/y[0]-1) <= steadyShare) })
}

// almostLinear reports whether y stays near the line through the origin and its first point.
func almostLinear(x, y []float64) bool {
	var slopes []float64
	for i := range x {
		slopes = append(slopes, y[i]/x[i])
	}
	return steady(slopes)
}

// peaksAt reports whether y is higher at one level of x than at any other.
func peaksAt(level float64, x, y []float64) bool {
	peak := slices.Index(x, level)
	return y[peak] > slices.Max(slices.Delete(slices.Clone(y), peak, peak+1))
}
