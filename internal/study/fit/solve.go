package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/experiment"
)

// Solution is the best set of values that was tried.
type Solution struct {
	Machine     []byte // its file
	Parameters  []Value
	Residuals   []Residual
	Evaluations int
	Warnings    []string
}

// Value is what became of a parameter.
type Value struct{ Key, Range, Before, After string }

// Residual sets a measurement beside the predictions at the start and at the end.
type Residual struct {
	Name, Metric            string
	Measured, Before, After float64
}

// attempt is a set of values and how it did.
type attempt struct {
	values      []string
	predictions []float64
	loss        float64
}

// Solve minimises the squared relative errors by Nelder and Mead's method, which
// needs no gradient: a prediction is a rough function of its parameters. It calls
// progress with the share of the evaluations that is spent.
func (p *Problem) Solve(ctx context.Context, progress func(float64)) (*Solution, error) {
	first, err := p.try(ctx, p.values(p.start()))
	if err != nil {
		return nil, err
	}
	best, tried := first, map[string]*attempt{strings.Join(first.values, " "): first}
	loss := func(positions []float64) float64 {
		values := p.values(positions)
		a := tried[strings.Join(values, " ")]
		if a == nil {
			if err != nil || len(tried) >= p.Evaluations {
				return math.Inf(1)
			}
			if a, err = p.try(ctx, values); err != nil {
				return math.Inf(1)
			}
			if tried[strings.Join(values, " ")] = a; a.loss < best.loss {
				best = a
			}
			progress(float64(len(tried)) / float64(p.Evaluations))
		}
		return a.loss + outside(positions)
	}
	minimise(loss, p.start(), func() bool { return err != nil || len(tried) >= p.Evaluations })
	if err != nil {
		return nil, err
	}
	return p.solution(first, best, len(tried))
}

// outside is a penalty that leads back into the ranges.
func outside(positions []float64) (penalty float64) {
	for _, x := range positions {
		penalty += max(-x, x-1, 0)
	}
	return penalty
}

// try predicts every measurement, on all cores.
func (p *Problem) try(ctx context.Context, values []string) (*attempt, error) {
	var (
		a         = &attempt{values: values, predictions: make([]float64, len(p.measurements))}
		errs      = make([]error, len(p.measurements))
		baselines experiment.Baselines
		taken     atomic.Int64
		workers   sync.WaitGroup
	)
	for range experiment.Workers() {
		workers.Go(func() {
			for i := taken.Add(1) - 1; int(i) < len(errs); i = taken.Add(1) - 1 {
				if errs[i] = context.Cause(ctx); errs[i] == nil {
					a.predictions[i], errs[i] = p.predict(ctx, &p.measurements[i], values, &baselines)
				}
			}
		})
	}
	workers.Wait()
	weights := 0.0
	for i, m := range p.measurements {
		// Relative to the mean of both, twice too much and half as much are equally wrong.
		off := 2 * (a.predictions[i] - m.target) / (math.Abs(a.predictions[i]) + m.target)
		a.loss += float64(m.Weight * off * off)
		weights += m.Weight
	}
	a.loss /= weights
	return a, cmp.Or(errs...)
}

func (p *Problem) solution(first, best *attempt, evaluations int) (*Solution, error) {
	text, err := p.rewrite(best.values)
	s := &Solution{Machine: text, Evaluations: evaluations}
	for i, q := range p.parameters {
		v := Value{strings.Join(q.Keys, ", "), q.From + " to " + q.To, first.values[i], best.values[i]}
		if s.Parameters = append(s.Parameters, v); slices.Contains([]string{q.at(0), q.at(1)}, v.After) {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s came to the end of its range, %s; the model may lack a mechanism, or the range be too narrow", v.Key, v.After))
		}
	}
	for i, m := range p.measurements {
		s.Residuals = append(s.Residuals, Residual{cmp.Or(m.name, "probe"), m.Metric, m.target, first.predictions[i], best.predictions[i]})
	}
	if len(p.parameters) > len(p.measurements) {
		s.Warnings = append(s.Warnings, "there are more parameters than measurements, so other values would fit as well")
	}
	return s, err
}
