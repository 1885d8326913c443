package sampling

import (
	"math"
	"slices"
)

// Ordinary kriging, with a variogram that is the distance plus a nugget. Without the nugget it interpolates
// linearly between neighbours, which suits phases and drift; with a large one it is a mean, which suits noise.

// point is a measured rate.
type point struct {
	traits traits
	rate   float64
}

type kriging struct {
	points  []point
	inverse [][]float64 // of the variogram's matrix, with a last row and column of ones
	// misses has for each point by how much the others alone would miss its rate.
	misses []float64
}

// krige chooses the nugget with which the points predict each other best. It needs two or more.
func krige(points []point) *kriging {
	var best *kriging
	least := math.Inf(1)
	for nugget := 0.002; nugget < 4; nugget *= 4 {
		k, sum := newKriging(points, nugget), 0.0
		for i, miss := range k.misses {
			sum += math.Abs(miss) / (points[i].rate + math.Abs(points[i].rate-miss))
		}
		if best == nil || sum < least {
			best, least = k, sum
		}
	}
	return best
}

func newKriging(points []point, nugget float64) *kriging {
	n := len(points)
	matrix := make([][]float64, n+1)
	for i := range matrix {
		matrix[i] = slices.Repeat([]float64{1}, n+1)
		for j := 0; i < n && j < n; j++ {
			matrix[i][j] = points[i].traits.distance(&points[j].traits) + nugget
		}
		matrix[i][i] = 0
	}
	k := &kriging{points: points, inverse: inverted(matrix)}
	for i, row := range k.inverse[:n] { // Dubrule's identity spares solving again without each
		var sum float64
		for j := range points {
			sum += float64(row[j] * points[j].rate)
		}
		k.misses = append(k.misses, sum/row[i])
	}
	return k
}

// weights returns by what to multiply each point's rate for the time of some blocks. None is negative.
func (k *kriging) weights(blocks []*block) []float64 {
	n := len(k.points)
	sums, weights := make([]float64, n+1), make([]float64, n)
	for _, b := range blocks {
		for i := range k.points {
			sums[i] += float64(b.size * b.traits.distance(&k.points[i].traits))
		}
		sums[n] += b.size
	}
	var total float64
	for i := range weights {
		for j, sum := range sums {
			weights[i] += float64(k.inverse[i][j] * sum)
		}
		weights[i] = max(weights[i], 0)
		total += weights[i]
	}
	for i := 0; total > 0 && i < n; i++ {
		weights[i] *= sums[n] / total
	}
	return weights
}

// inverted is Gauss-Jordan elimination with pivoting. A library's might fuse multiplications, and differ between computers.
func inverted(matrix [][]float64) [][]float64 {
	n := len(matrix)
	for i := range matrix {
		matrix[i] = append(matrix[i], make([]float64, n)...)
		matrix[i][n+i] = 1
	}
	for column := range n {
		pivot := column
		for i := column; i < n; i++ {
			if math.Abs(matrix[i][column]) > math.Abs(matrix[pivot][column]) {
				pivot = i
			}
		}
		matrix[column], matrix[pivot] = matrix[pivot], matrix[column]
		row, divisor := matrix[column], matrix[column][column]
		for j := range row {
			row[j] /= divisor
		}
		for i, other := range matrix {
			for j, factor := column, other[column]; i != column && j < len(row); j++ {
				other[j] -= float64(factor * row[j])
			}
		}
	}
	for i := range matrix {
		matrix[i] = matrix[i][n:]
	}
	return matrix
}
