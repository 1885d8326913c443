package fit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

type vertex struct {
	at   []float64
	loss float64
}

// minimise is Nelder and Mead's method, with Gao and Han's coefficients for many
// dimensions. It ends when told to, or when it has long stopped gaining; the caller
// keeps the best that loss has seen. Gonum's version would add LAPACK to every build.
func minimise(loss func([]float64) float64, start []float64, stop func() bool) {
	const firstStep, leastGain, idleStepsPerDimension = 0.15, 1e-9, 12
	n := len(start)
	dimensions := float64(max(n, 2))
	expansion, contraction, shrinkage := 1+2/dimensions, 0.75-0.5/dimensions, 1-1/dimensions
	// along returns the vertex that lies some share of the way between two points.
	along := func(from, to []float64, share float64) vertex {
		at := make([]float64, n)
		for i := range at {
			at[i] = from[i] + float64(share*(to[i]-from[i]))
		}
		return vertex{at, loss(at)}
	}
	simplex := []vertex{{start, loss(start)}}
	for i := range n {
		at := slices.Clone(start)
		at[i] += firstStep
		simplex = append(simplex, vertex{at, loss(at)})
	}
	for least, idle := math.Inf(1), 0; idle < idleStepsPerDimension*n && !stop(); idle++ {
		slices.SortStableFunc(simplex, func(a, b vertex) int { return cmp.Compare(a.loss, b.loss) })
		best, worst, centroid := simplex[0], simplex[n], make([]float64, n)
		if best.loss < least-leastGain {
			least, idle = best.loss, 0
		}
		for _, v := range simplex[:n] {
			floats.Add(centroid, v.at)
		}
		floats.Scale(1/float64(n), centroid)

		switch reflected := along(centroid, worst.at, -1); {
		case reflected.loss < best.loss:
			simplex[n] = better(reflected, along(centroid, worst.at, -expansion))
		case reflected.loss < simplex[n-1].loss:
			simplex[n] = reflected
		default:
			nearer := better(worst, reflected)
			if simplex[n] = along(centroid, nearer.at, contraction); simplex[n].loss < nearer.loss {
				continue
			}
			simplex[n] = worst
			for i := 1; i <= n; i++ {
				simplex[i] = along(best.at, simplex[i].at, shrinkage)
			}
		}
	}
}

func better(a, b vertex) vertex {
	if b.loss < a.loss {
		return b
	}
	return a
}
