package suite

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/stats"
)

// Report is all the cases, and what they come to.
type Report struct {
	Cases []*Case `json:"cases"`
	Errors
	Groups []Group `json:"groups"`
	// Pairs counts the pairs of protocols that differ clearly on one workload and
	// thread count, and Misordered names those that the prediction has the wrong way round.
	Pairs      int      `json:"pairs"`
	Misordered []string `json:"misordered"`
	// FalseSpeedups names the cases for which a clear speedup is predicted where the clock shows none.
	FalseSpeedups []string `json:"false_speedups"`
}

// Errors sums up errors in time: their median and greatest size, and their median with its sign.
type Errors struct {
	MedianError       float64 `json:"median_error"`
	WorstError        float64 `json:"worst_error"`
	MedianSignedError float64 `json:"median_signed_error"`
}

// Group is the errors of some of the cases.
type Group struct {
	Name  string `json:"name"`
	Cases int    `json:"cases"`
	Errors
}

const (
	// ClearDifference is the ratio of native times above which two protocols must be ordered rightly.
	ClearDifference = 1.15
	clearSpeedup    = 1.2
)

func (r *Report) sumUp() (err error) {
	var all []float64
	byGroup := map[string][]float64{}
	for _, c := range r.Cases {
		if c.Comparison, err = experiment.NewComparison(c.Predicted, c.timings); err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		c.EfficiencyError = c.Predicted.Efficiency - c.Native.Efficiency
		all, byGroup[c.Group] = append(all, *c.Error), append(byGroup[c.Group], *c.Error)
	}
	r.Errors = errorsOf(all)
	for i, c := range r.Cases {
		if i == 0 || c.Group != r.Cases[i-1].Group {
			r.Groups = append(r.Groups, Group{c.Group, len(byGroup[c.Group]), errorsOf(byGroup[c.Group])})
		}
	}
	r.checkOrder()
	r.checkSpeedups()
	return nil
}

func errorsOf(signed []float64) Errors {
	var sizes []float64
	for _, e := range signed {
		sizes = append(sizes, math.Abs(e))
	}
	return Errors{stats.Median(sizes), slices.Max(sizes), stats.Median(signed)}
}

func (r *Report) checkOrder() {
	for _, fast := range r.Cases {
		for _, slow := range r.Cases {
			if fast.Scenario != slow.Scenario || fast.Procs != slow.Procs || slow.Native.Seconds <= ClearDifference*fast.Native.Seconds {
				continue
			}
			if r.Pairs++; fast.Predicted.Seconds >= slow.Predicted.Seconds {
				r.Misordered = append(r.Misordered, fmt.Sprintf("%s is faster than %s", fast.Name, slow.Protocol))
			}
		}
	}
}

func (r *Report) checkSpeedups() {
	for _, alone := range r.Cases {
		for _, c := range r.Cases {
			if alone.Protocol != sequential || c.Scenario != alone.Scenario {
				continue
			}
			predicted, native := alone.Predicted.Seconds/c.Predicted.Seconds, alone.Native.Seconds/c.Native.Seconds
			if predicted > clearSpeedup && native <= 1 {
				r.FalseSpeedups = append(r.FalseSpeedups, fmt.Sprintf("%s has a speedup of %.2f, not %.2f", c.Name, native, predicted))
			}
		}
	}
}
