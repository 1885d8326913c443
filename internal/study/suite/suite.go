// Package suite measures how wrong the predictions for this computer are, over a
// fixed set of cases that calibration knows nothing of.
package suite

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/hostcache"
)

// Case is one prediction held against the clock.
type Case struct {
	Name     string `json:"name"`
	Group    string `json:"group"`
	Scenario string `json:"scenario"`
	Protocol string `json:"protocol"`
	Procs    int    `json:"procs"`
	// Grain says that the events spin for a stated time.
	Grain bool `json:"grain"`
	*experiment.Comparison
	// EfficiencyError is the predicted efficiency less the native one.
	EfficiencyError float64 `json:"efficiency_error"`

	settings string
	draft    *experiment.Draft
	timings  *experiment.Timings
}

// Run predicts every case on the machine of base, and times it natively so many times.
func Run(ctx context.Context, base *experiment.Draft, rounds int, progress func(share float64)) (*Report, error) {
	const (
		predicting = 0.4 // of the time, roughly
		// A case that has had few undisturbed runs gets more rounds, for at most as long again.
		enough, mostRepeats = 5, 4
		// The first run after another case may have to map its memory afresh, which repeats by compare do not.
		inARow = 2
	)
	if why := hostcache.Throttling(); why != "" {
		return nil, fmt.Errorf("the suite cannot measure an error: %s", why)
	}
	cases, err := casesFor(ctx, base.WithReserve())
	if err != nil {
		return nil, err
	}
	report := &Report{Cases: cases, Misordered: []string{}, FalseSpeedups: []string{}}
	for i, c := range report.Cases {
		if err := c.predict(ctx, c.draft.Clone()); err != nil {
			return nil, fmt.Errorf("%s: %w", c.Name, err)
		}
		progress(predicting * float64(i+1) / float64(len(report.Cases)))
	}
	// The cases take turns, so that a busy spell of the host spoils one run of many
	// cases and not all runs of one.
	began, usual := time.Now(), time.Duration(0)
	for round := range rounds * mostRepeats {
		if round == rounds {
			usual = time.Since(began)
		} else if round > rounds && time.Since(began) > 2*usual {
			break
		}
		for _, c := range report.Cases {
			if round >= rounds && c.timings.Undisturbed() >= min(rounds, enough) {
				continue
			}
			for range inARow {
				if err := c.timings.Add(ctx, experiment.Options{NoBaseline: true, Quiet: true}); err != nil {
					return nil, fmt.Errorf("%s: %w", c.Name, err)
				}
			}
		}
		progress(predicting + (1-predicting)*float64(min(round+1, rounds))/float64(rounds))
	}
	return report, report.sumUp()
}

func (c *Case) plan(ctx context.Context, draft *experiment.Draft) (*experiment.Plan, error) {
	protocol := "protocol=" + strings.ReplaceAll(c.Protocol, " ", " protocol.")
	for _, setting := range append(strings.Fields(c.settings+" "+protocol), "procs="+strconv.Itoa(c.Procs)) {
		if err := draft.Assign(setting, "the suite"); err != nil {
			return nil, err
		}
	}
	return draft.Resolve(ctx)
}

func (c *Case) predict(ctx context.Context, draft *experiment.Draft) error {
	plan, err := c.plan(ctx, draft)
	if err != nil {
		return err
	}
	if !plan.ModelsHost() {
		return input.Errorf("the suite needs a model of this computer, unchanged; use --machine host, or a file that calibrate wrote here")
	}
	if plan, err = plan.WithCosts(ctx); err != nil {
		return err
	}
	if c.timings, err = plan.NewTimings(ctx); err != nil {
		return err
	}
	c.Comparison = &experiment.Comparison{}
	c.Predicted, err = plan.Run(ctx, experiment.Options{NoBaseline: true, Quiet: true})
	return err
}
