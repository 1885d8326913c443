// Package anova is the analysis of variance of a full factorial design with
// fixed effects: every main effect and every interaction.
//
// Effects come from the means of the cells, each cell counting once. Where
// cells differ in size this is the method of unweighted means, with their
// harmonic mean as the size of all; its tests are exact if every factor has two
// levels, and approximate otherwise.
//
// A figure that the data do not define is NaN.
package anova

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Table is the analysis of one response.
type Table struct {
	// Mean is that of the cells' means.
	Mean float64
	// Terms has the main effects, then the interactions of two factors, and so on.
	Terms []Term
	// Levels has the mean at each level of each factor.
	Levels [][]Level
	// ErrorDF and ErrorShare describe the variation within cells.
	ErrorDF    int
	ErrorShare float64
}

// Term is a main effect or an interaction.
type Term struct {
	Factors []int
	DF      int
	// Coefficient is that of the regression on levels coded -1 and +1, and Margin
	// half its confidence interval. Only a term of two-level factors has them.
	Coefficient, Margin float64
	// Size is the root mean square of the term over the cells: for two-level
	// factors, the magnitude of the coefficient.
	Size               float64
	SumOfSquares, F, P float64
	// Share is the term's part of all variation.
	Share float64
}

// Level is the mean at one level of a factor, with half its confidence interval.
type Level struct{ Mean, Margin float64 }

// Analyse takes each factor's number of levels, at least two, and the observations
// in each cell, the last factor varying fastest. If a cell is empty the design is
// no full factorial, and the table only names its terms.
func Analyse(levels []int, cells [][]float64) Table {
	t := Table{Mean: math.NaN(), ErrorShare: math.NaN(), Terms: terms(levels)}
	if !slices.ContainsFunc(cells, func(cell []float64) bool { return len(cell) == 0 }) {
		t.fill(levels, cells)
	}
	slices.SortFunc(t.Terms, func(a, b Term) int {
		return cmp.Or(cmp.Compare(len(a.Factors), len(b.Factors)), slices.Compare(a.Factors, b.Factors))
	})
	return t
}

// terms returns one for each set of factors, that of the bit mask m at m-1.
func terms(levels []int) []Term {
	nan := math.NaN()
	all := make([]Term, 1<<len(levels)-1)
	for i := range all {
		all[i] = Term{DF: 1, Coefficient: nan, Margin: nan, Size: nan, SumOfSquares: nan, F: nan, P: nan, Share: nan}
		for factor, n := range levels {
			if (i+1)>>factor&1 == 1 {
				all[i].Factors, all[i].DF = append(all[i].Factors, factor), all[i].DF*(n-1)
			}
		}
	}
	return all
}

func (t *Table) fill(levels []int, cells [][]float64) {
	samples, means := make([]Sample, len(cells)), make([]float64, len(cells))
	var errorSquares, reciprocals float64
	for i, cell := range cells {
		s := Summarise(cell)
		samples[i], means[i], reciprocals = s, s.Mean, reciprocals+1/float64(s.N)
		if s.N > 1 {
			errorSquares, t.ErrorDF = errorSquares+float64(s.N-1)*s.StdDev*s.StdDev, t.ErrorDF+s.N-1
		}
	}
	count, variance := float64(len(cells)), errorSquares/float64(t.ErrorDF)
	t.Mean, t.Levels = Summarise(means).Mean, levelMeans(levels, samples, variance, t.ErrorDF)

	sums, squares := contrasts(levels, means)
	cellSize, total := count/reciprocals, errorSquares
	for _, s := range squares[1:] {
		total += cellSize * s
	}
	t.ErrorShare = errorSquares / total
	for i := range t.Terms {
		term := &t.Terms[i]
		term.Size, term.SumOfSquares = math.Sqrt(squares[i+1]/count), cellSize*squares[i+1]
		term.Share = term.SumOfSquares / total
		if term.DF == 1 {
			term.Coefficient, term.Margin = sums[i+1]/count, margin(variance/(count*cellSize), t.ErrorDF)
		}
		if variance > 0 {
			d1, d2 := float64(term.DF), float64(t.ErrorDF)
			term.F = term.SumOfSquares / d1 / variance
			// The upper tail directly: one minus the CDF would round a small p to zero.
			term.P = mathext.RegIncBeta(d2/2, d1/2, d2/(d2+d1*term.F))
		}
	}
}

func levelMeans(levels []int, cells []Sample, variance float64, df int) [][]Level {
	result, stride := make([][]Level, len(levels)), len(cells)
	for factor, n := range levels {
		stride /= n
		means, reciprocals := make([][]float64, n), make([]float64, n)
		for i, cell := range cells {
			level := i / stride % n
			means[level], reciprocals[level] = append(means[level], cell.Mean), reciprocals[level]+1/float64(cell.N)
		}
		for level := range n {
			count := float64(len(means[level]))
			result[factor] = append(result[factor], Level{Summarise(means[level]).Mean, margin(variance*reciprocals[level]/(count*count), df)})
		}
	}
	return result
}
