package anova

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"
)

func near(t interface{ Errorf(string, ...any) }, what string, got, want, tolerance float64) {
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// A 2² design with three replications, worked on paper:
//
//	 A  B  observations  mean  squared deviations
//	-1 -1  15 18 12       15    18
//	-1 +1  25 28 19       24    42
//	+1 -1  45 48 51       48    18
//	+1 +1  75 75 81       77    24
//
// The mean is 164/4 = 41; qA = (-15-24+48+77)/4 = 21.5; qB = (-15+24-48+77)/4 = 9.5;
// qAB = (15-24-48+77)/4 = 5. Each sum of squares is 12q²: 5547, 1083 and 300. That of
// the error is 102 on 8 degrees, so the total is 7032 and the mean square 12.75.
// Tables give t(0.975, 8) = 2.306, so each coefficient is ± 2.306·√(12.75/12) = 2.377.
func TestTwoLevelExample(t *testing.T) {
	table := Analyse([]int{2, 2}, [][]float64{{15, 18, 12}, {25, 28, 19}, {45, 48, 51}, {75, 75, 81}})
	near(t, "the mean", table.Mean, 41, 0)
	near(t, "the error's share", table.ErrorShare, 102.0/7032, 1e-12)
	for i, want := range []struct{ q, squares float64 }{{21.5, 5547}, {9.5, 1083}, {5, 300}} {
		term := table.Terms[i]
		near(t, "a coefficient", term.Coefficient, want.q, 1e-12)
		near(t, "a margin", term.Margin, 2.377, 1e-3)
		near(t, "an F", term.F, want.squares/12.75, 1e-9)
		near(t, "a share", term.Share, want.squares/7032, 1e-12)
		// For 1 and 8 degrees the tail has a closed form in x = 8/(8+F).
		x := 8 / (8 + want.squares/12.75)
		near(t, "a p", term.P, 1-math.Sqrt(1-x)*(1+x/2+3*x*x/8+5*x*x*x/16), 1e-12)
	}
}

// A 3 × 2 design with two replications, each observation 1 from its cell's mean:
//
//	     B1  B2  mean
//	A1    2   4    3
//	A2    4  10    7
//	A3    9   7    8
//	mean  5   7    6
//
// SSA = 4(9+1+4) = 56; SSB = 6(1+1) = 12. The interactions are 0, 0, ∓2 and ±2, so
// SSAB = 2·16 = 32. The error is 12 on 6 degrees, and F is 14, 6 and 8. For 2 and 6
// degrees, p = (1 + F/3)^-3. With t(0.975, 6) = 2.447, a level of A is ± 2.447·√(2/4).
func TestThreeLevelExample(t *testing.T) {
	table := Analyse([]int{3, 2}, [][]float64{{1, 3}, {3, 5}, {3, 5}, {9, 11}, {8, 10}, {6, 8}})
	a, b, ab := table.Terms[0], table.Terms[1], table.Terms[2]
	near(t, "F of A", a.F, 14, 1e-12)
	near(t, "F of B", b.F, 6, 1e-12)
	near(t, "F of AB", ab.F, 8, 1e-12)
	near(t, "p of A", a.P, 27.0/4913, 1e-12)
	near(t, "p of AB", ab.P, 27.0/1331, 1e-12)
	near(t, "the share of A", a.Share, 56.0/112, 1e-12)
	near(t, "the coefficient of B", b.Coefficient, 1, 1e-12)
	for i, want := range []float64{3, 7, 8} {
		near(t, "a level's mean", table.Levels[0][i].Mean, want, 1e-12)
		near(t, "a level's margin", table.Levels[0][i].Margin, 1.730, 1e-3)
	}
	if a.DF != 2 || ab.DF != 2 || table.ErrorDF != 6 || !math.IsNaN(a.Coefficient) {
		t.Errorf("degrees or coefficient are wrong in %+v", table)
	}
}

// 15, 18 and 12 have the deviation 3, and t(0.975, 2) = 4.303.
func TestSample(t *testing.T) {
	s := Summarise([]float64{15, 18, 12})
	near(t, "the mean", s.Mean, 15, 0)
	near(t, "the margin", s.Margin, 4.303*3/math.Sqrt(3), 1e-3)
}

func TestWhatDataCannotTellIsUndefined(t *testing.T) {
	once := Analyse([]int{2}, [][]float64{{1}, {3}}).Terms[0]
	steady := Analyse([]int{2}, [][]float64{{0.1, 0.1, 0.1}, {0.7, 0.7, 0.7}}).Terms[0]
	flat := Analyse([]int{3}, [][]float64{{0.1, 0.1}, {0.1, 0.1}, {0.1, 0.1}}).Terms[0]
	holed := Analyse([]int{2}, [][]float64{{1, 2}, {}}).Terms[0]
	if once.Coefficient != 1 || once.Share != 1 || steady.Share != 1 || flat.SumOfSquares != 0 {
		t.Errorf("have %+v, %+v and %+v", once, steady, flat)
	}
	for i, x := range []float64{once.P, once.Margin, steady.F, steady.P, flat.Share, holed.Coefficient} {
		if !math.IsNaN(x) {
			t.Errorf("figure %d is %v", i, x)
		}
	}
}

// With cells of unequal size too, coefficients and tests are those of least squares.
func TestTwoLevelsAgreeWithRegression(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		k := rapid.IntRange(1, 4).Draw(t, "factors")
		cells := rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(-100, 100), 1, 3), 1<<k, 1<<k).Draw(t, "cells")
		cells[0] = append(cells[0], cells[0][0]+10) // so that there is an error
		table := Analyse(slices.Repeat([]int{2}, k), cells)
		var signs, y []float64
		for cell, observations := range cells {
			for _, value := range observations {
				signs, y = append(signs, 1), append(y, value)
				for _, term := range table.Terms {
					sign := 1
					for _, f := range term.Factors {
						sign *= cell>>(k-1-f)&1*2 - 1
					}
					signs = append(signs, float64(sign))
				}
			}
		}
		x, observed := mat.NewDense(len(y), 1<<k, signs), mat.NewVecDense(len(y), y)
		var beta, residual mat.VecDense
		var covariance mat.Dense
		covariance.Mul(x.T(), x)
		if beta.SolveVec(x, observed) != nil || covariance.Inverse(&covariance) != nil {
			t.Fatal("the regression is singular")
		}
		residual.MulVec(x, &beta)
		residual.SubVec(&residual, observed)
		variance, shares := mat.Dot(&residual, &residual)/float64(len(y)-1<<k), table.ErrorShare
		for i, term := range table.Terms {
			q := beta.AtVec(i + 1)
			near(t, "a coefficient", term.Coefficient, q, 1e-9)
			near(t, "an F", term.F, q*q/(variance*covariance.At(i+1, i+1)), 1e-6)
			shares += term.Share
		}
		near(t, "the sum of shares", shares, 1, 1e-9)
	})
}

func TestSquaresAddUpForAnyLevels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		levels, size := rapid.SliceOfN(rapid.IntRange(2, 4), 1, 3).Draw(t, "levels"), 1
		for _, n := range levels {
			size *= n
		}
		cells := rapid.SliceOfN(rapid.SliceOfN(rapid.Float64Range(-100, 100), 1, 1), size, size).Draw(t, "cells")
		table := Analyse(levels, cells)
		var total, explained float64
		for _, cell := range cells {
			total += (cell[0] - table.Mean) * (cell[0] - table.Mean)
		}
		for _, term := range table.Terms {
			explained += term.SumOfSquares
		}
		near(t, "the terms' squares", explained, total, 1e-6)
		for f, n := range levels {
			main := 0.0
			for _, level := range table.Levels[f] {
				main += float64(size/n) * (level.Mean - table.Mean) * (level.Mean - table.Mean)
			}
			near(t, "a main effect's squares", table.Terms[f].SumOfSquares, main, 1e-6)
		}
	})
}
