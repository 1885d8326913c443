package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// equation asks that the weighted sum of some costs be a given total. An error
// counts in proportion to scale.
type equation struct {
	weights      []float64
	total, scale float64
}

func (e equation) error(costs []float64) float64 {
	return (floats.Dot(e.weights, costs) - e.total) / e.scale
}

// stiffness makes doubling a cost as bad as missing one equation by 1.5%. Many steps
// always occur together, and without it their shares would be arbitrary.
const stiffness = 0.015 * 0.015

// solve returns the non-negative costs that best meet the equations while staying
// near the prior, and the sum of squares that remains. A cost whose prior is zero
// stays zero. It is coordinate descent, which gonum has no bounded form of.
func solve(equations []equation, prior []float64) (costs []float64, misfit float64) {
	const sweeps = 1500
	costs = slices.Clone(prior)
	errs := make([]float64, len(equations))
	for i, e := range equations {
		errs[i] = e.error(costs)
	}
	for range sweeps {
		for j, start := range prior {
			if start == 0 {
				continue
			}
			curvature := stiffness / (start * start)
			slope := curvature * (costs[j] - start)
			for i, e := range equations {
				w := e.weights[j] / e.scale
				slope, curvature = slope+w*errs[i], curvature+w*w
			}
			change := max(-slope/curvature, -costs[j])
			costs[j] += change
			for i, e := range equations {
				errs[i] += change * e.weights[j] / e.scale
			}
		}
	}
	misfit = floats.Dot(errs, errs)
	for j, start := range prior {
		if start > 0 {
			drift := costs[j]/start - 1
			misfit += stiffness * drift * drift
		}
	}
	return costs, misfit
}

func medianError(equations []equation, costs []float64) float64 {
	var sizes []float64
	for _, e := range equations {
		sizes = append(sizes, math.Abs(e.error(costs)))
	}
	return median(sizes)
}
