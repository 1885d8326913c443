package calibrate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/twemu/twemu/internal/stats"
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

// stiffness makes doubling a cost about as bad as missing one equation by 2%. Many steps
// always occur together, and without it their shares would be arbitrary.
const stiffness = 0.03 * 0.03

// solve returns the non-negative costs that best meet the equations while staying near the
// prior, and the misfit that remains. A cost whose prior is zero stays zero. It is
// coordinate descent, which gonum has no bounded form of.
//
// A cost is held back by the logarithm of its ratio to the prior, not by the ratio, or
// one that the prior has far too low would push its time onto the others.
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
			curvature := stiffness / (costs[j] * costs[j])
			slope := stiffness * math.Log(costs[j]/start) / costs[j]
			for i, e := range equations {
				w := e.weights[j] / e.scale
				slope, curvature = slope+w*errs[i], curvature+w*w
			}
			change := min(max(-slope/curvature, -costs[j]/2), costs[j])
			costs[j] += change
			for i, e := range equations {
				errs[i] += change * e.weights[j] / e.scale
			}
		}
	}
	misfit = floats.Dot(errs, errs)
	for j, start := range prior {
		if start > 0 {
			drift := math.Log(costs[j] / start)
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
	return stats.Median(sizes)
}
