// Package suite measures how wrong the predictions for this computer are, over a
// fixed set of cases that calibration knows nothing of.
package suite

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/stats"
)

// Case is one prediction held against the clock.
type Case struct {
	Name     string `json:"name"`
	Scenario string `json:"scenario"`
	Protocol string `json:"protocol"`
	Procs    int    `json:"procs"`
	// Grain says that the events spin for a stated time.
	Grain bool `json:"grain"`
	*experiment.Comparison
	// EfficiencyError is the predicted efficiency less the native one.
	EfficiencyError float64 `json:"efficiency_error"`

	timings *experiment.Timings
}

// Report is all the cases, and what they come to.
type Report struct {
	Cases []*Case `json:"cases"`
	// The median and the greatest size of the errors in time.
	MedianError float64 `json:"median_error"`
	WorstError  float64 `json:"worst_error"`
	// Pairs counts the pairs of protocols that differ clearly on one workload and
	// thread count, and Misordered names those that the prediction has the wrong way round.
	Pairs      int      `json:"pairs"`
	Misordered []string `json:"misordered"`
}

// ClearDifference is the ratio of native times above which two protocols must be ordered rightly.
const ClearDifference = 1.15

// Run predicts every case on the machine of base, and times it natively so many times.
func Run(ctx context.Context, base *experiment.Draft, rounds int, progress func(share float64)) (*Report, error) {
	const (
		predicting = 0.4 // of the time, roughly
		// A case that has had few undisturbed runs gets more rounds.
		enough, mostRepeats = 5, 4
	)
	if why := hostcache.Throttling(); why != "" {
		return nil, fmt.Errorf("the suite cannot measure an error: %s", why)
	}
	report := &Report{Misordered: []string{}}
	settings := map[string]string{}
	for _, s := range scenarios {
		report.Cases, settings[s.name] = append(report.Cases, s.cases(experiment.Cores())...), s.settings
	}
	for i, c := range report.Cases {
		if err := c.predict(ctx, base.Clone(), settings[c.Scenario]); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
		progress(predicting * float64(i+1) / float64(len(report.Cases)))
	}
	// The cases take turns, so that a busy spell of the host spoils one run of many
	// cases and not all runs of one.
	for round := range rounds * mostRepeats {
		for _, c := range report.Cases {
			if round >= rounds && c.timings.Undisturbed() >= min(rounds, enough) {
				continue
			}
			if err := c.timings.Add(ctx, experiment.Options{NoBaseline: true, Quiet: true}); err != nil {
				return nil, fmt.Errorf("%s: %w", c.Name, err)
			}
		}
		progress(predicting + (1-predicting)*float64(min(round+1, rounds))/float64(rounds))
	}
	return report, report.sumUp()
}

func (c *Case) plan(ctx context.Context, draft *experiment.Draft, settings string) (*experiment.Plan, error) {
	protocol := "protocol=" + strings.ReplaceAll(c.Protocol, " ", " protocol.")
	for _, setting := range append(strings.Fields(settings+" "+protocol), "procs="+strconv.Itoa(c.Procs)) {
		if err := draft.Assign(setting, "the suite"); err != nil {
			return nil, err
		}
	}
	return draft.Resolve(ctx)
}

func (c *Case) predict(ctx context.Context, draft *experiment.Draft, settings string) error {
	plan, err := c.plan(ctx, draft, settings)
	if err != nil {
		return err
	}
	if !plan.ModelsHost() {
		return input.Errorf("the suite needs a model of this computer, unchanged; use --machine host, or a file that calibrate wrote here")
	}
	if c.timings, err = plan.NewTimings(ctx); err != nil {
		return err
	}
	c.Comparison = &experiment.Comparison{}
	c.Predicted, err = plan.Run(ctx, experiment.Options{NoBaseline: true, Quiet: true})
	return err
}

func (r *Report) sumUp() (err error) {
	var sizes []float64
	for _, c := range r.Cases {
		if c.Comparison, err = experiment.NewComparison(c.Predicted, c.timings); err != nil {
			return fmt.Errorf("%s: %w", c.Name, err)
		}
		if c.Error == nil {
			return fmt.Errorf("%s: %s", c.Name, strings.Join(c.Native.Warnings, "; "))
		}
		c.EfficiencyError = c.Predicted.Efficiency - c.Native.Efficiency
		sizes = append(sizes, math.Abs(*c.Error))
	}
	r.MedianError, r.WorstError = stats.Median(sizes), slices.Max(sizes)
	r.checkOrder()
	return nil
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
