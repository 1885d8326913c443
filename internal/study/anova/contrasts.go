package anova

// contrasts splits the cells' means into orthogonal contrasts: Yates's algorithm,
// with Helmert's contrasts for factors of any number of levels. For each set of
// factors, as a bit mask, it returns the sum of the set's contrasts and the sum of
// their normalised squares. A set of two-level factors has one contrast: the means
// times the product of the signs.
func contrasts(levels []int, means []float64) (sums, squares []float64) {
	values, norms, masks := make([]float64, len(means)), make([]float64, len(means)), make([]int, len(means))
	for i, mean := range means {
		values[i], norms[i] = mean-means[0], 1 // the shift keeps a constant response exactly flat
	}
	stride := len(means)
	for factor, n := range levels {
		stride /= n
		for first := range values {
			if first/stride%n != 0 {
				continue
			}
			before := values[first]
			for level := 1; level < n; level++ {
				i := first + level*stride
				values[i], before = float64(float64(level)*values[i])-before, before+values[i]
				norms[i] *= float64(level * (level + 1))
				masks[i] |= 1 << factor
			}
			values[first] = before
			norms[first] *= float64(n)
		}
	}
	sums, squares = make([]float64, 1<<len(levels)), make([]float64, 1<<len(levels))
	for i, value := range values {
		sums[masks[i]] += value
		squares[masks[i]] += value * value / norms[i]
	}
	return sums, squares
}
