package sampling

import (
	"math"
	"slices"
)

// fit is what a sample says of the whole run.
type fit struct {
	// times has how often each observation's lap counts.
	times []float64
	// margin is half the width of the 95% interval, as a share of the seconds. Scatter is its part that more stretches would lessen.
	margin, scatter float64
	// doubt has for each block how uncertain its time is.
	doubt []float64
}

func (s *sample) fit() fit {
	var rest []*block
	for i := range s.blocks {
		if !s.taken[i] {
			rest = append(rest, &s.blocks[i])
		}
	}
	points := s.rated()
	k := &kriging{points: points, inverse: [][]float64{{0, 1}, {1, 0}}, misses: []float64{points[0].rate}}
	if len(points) > 1 {
		k = krige(points)
	}
	var (
		f                          fit
		seconds, variance, fourths float64
		weights, n                 = k.weights(rest), 0
	)
	for i := range s.observations {
		o := &s.observations[i]
		factor := s.ageing.factor(o.age)
		times := factor
		if o.exact {
			times = 1
		}
		if !o.opening {
			square := float64(weights[n]*k.misses[n]) * float64(weights[n]*k.misses[n])
			times, variance, fourths, n = times+factor*weights[n]/o.size, variance+float64(square), fourths+float64(square*square), n+1
		}
		f.times, seconds = append(f.times, times), seconds+float64(times*o.lap.Elapsed.Seconds())
	}
	if variance > 0 {
		// Few degrees of freedom are left if a few observations make up most of the variance.
		f.scatter = studentT(min(3*variance*variance/fourths, float64(n-1))) * math.Sqrt(variance) / seconds
	}
	// A run may also age in ways that no stretch has shown.
	const unseen = 0.008
	chance, guess := s.ageing.margins()
	f.margin = math.Sqrt(float64(f.scatter*f.scatter)+float64(chance*chance)) + guess + unseen
	f.doubt = s.doubts(k)
	return f
}

// doubts takes each block to be as uncertain as the point nearest to it, and a little more.
func (s *sample) doubts(k *kriging) (doubts []float64) {
	const least = 0.03
	distances := make([]float64, len(k.points))
	for i := range s.blocks {
		for j := range distances {
			distances[j] = s.blocks[i].traits.distance(&k.points[j].traits)
		}
		nearest := slices.Index(distances, slices.Min(distances))
		doubts = append(doubts, s.blocks[i].size*(math.Abs(k.misses[nearest])+float64(least*k.points[nearest].rate)))
	}
	return doubts
}

// studentT approximates the 97.5% point of Student's distribution, within 2% from two degrees of freedom on.
func studentT(freedom float64) float64 { return 1.96 + 2.4/max(freedom-1, 0.22) }

// rated returns the observations with their rates as is usual for the run, the opening left out.
func (s *sample) rated() (points []point) {
	for i := range s.observations {
		o := &s.observations[i]
		if o.rate = s.ageing.factor(o.age) * o.lap.Elapsed.Seconds() / o.size; !o.opening {
			points = append(points, o.point)
		}
	}
	return points
}
