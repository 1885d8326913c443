package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func TestLogAndExpAgreeWithTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(1e-300, 1e300).Draw(t, "x")
		if got, want := Log(x), math.Log(x); math.Abs(got-want) > 1e-15*max(1, math.Abs(want)) {
			t.Fatalf("Log(%v) = %v, want %v", x, got, want)
		}
		y := rapid.Float64Range(-700, 700).Draw(t, "y")
		if got, want := Exp(y), math.Exp(y); math.Abs(got-want) > 1e-15*want {
			t.Fatalf("Exp(%v) = %v, want %v", y, got, want)
		}
	})
	if !math.IsInf(Log(0), -1) || !math.IsNaN(Log(-1)) || Log(1) != 0 || Exp(math.Inf(-1)) != 0 {
		t.Error("a special value is wrong")
	}
}

func TestDistributionsHaveTheirMoments(t *testing.T) {
	for name, c := range map[string]struct {
		draw           func(*Stream) float64
		mean, variance float64
	}{
		"uniform":       {func(s *Stream) float64 { return s.Uniform(2, 8) }, 5, 3},
		"integer":       {func(s *Stream) float64 { return float64(s.IntN(10)) }, 4.5, 8.25},
		"exponential":   {func(s *Stream) float64 { return s.Exponential(3) }, 3, 9},
		"normal":        {func(s *Stream) float64 { return s.Normal(10, 2) }, 10, 4},
		"lognormal":     {func(s *Stream) float64 { return s.LogNormal(0, 0.5) }, 1.1331, 0.3647},
		"weibull":       {func(s *Stream) float64 { return s.Weibull(2, 1) }, 0.8862, 0.2146},
		"pareto":        {func(s *Stream) float64 { return s.Pareto(10, 1) }, 10.0 / 9, 10.0 / 648},
		"triangular":    {func(s *Stream) float64 { return s.Triangular(0, 1, 5) }, 2, 21.0 / 18},
		"gamma":         {func(s *Stream) float64 { return s.Gamma(3, 2) }, 6, 12},
		"small gamma":   {func(s *Stream) float64 { return s.Gamma(0.5, 2) }, 1, 2},
		"poisson":       {func(s *Stream) float64 { return float64(s.Poisson(4)) }, 4, 4},
		"large poisson": {func(s *Stream) float64 { return float64(s.Poisson(200)) }, 200, 200},
		"geometric":     {func(s *Stream) float64 { return float64(s.Geometric(0.25)) }, 3, 12},
	} {
		s, sample := NewStream(7), make([]float64, 100_000)
		for i := range sample {
			sample[i] = c.draw(&s)
		}
		mean, variance := stat.MeanVariance(sample, nil)
		if math.Abs(mean/c.mean-1) > 0.015 || math.Abs(variance/c.variance-1) > 0.05 {
			t.Errorf("%s: mean %v and variance %v, want %v and %v", name, mean, variance, c.mean, c.variance)
		}
	}
}
