// Package trial gives the outcome of a run, or of probing a machine, as named
// numbers, which is the form in which measurements are compared with it.
package trial

import (
	"context"
	"strconv"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/measure/probe"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
)

// Metrics has the columns of a run's CSV, rolled_back_share and communication_share;
// or the figures of a probe.
type Metrics map[string]float64

// Run runs a draft for a share of its simulated time. Without baselines there is no speedup.
func Run(ctx context.Context, draft *experiment.Draft, length float64, baselines *experiment.Baselines) (Metrics, error) {
	plan, err := draft.Resolve(ctx)
	if err != nil {
		return nil, err
	}
	if end := float64(plan.End * sim.Time(length)); sim.Time(end) != plan.End {
		draft = draft.Clone()
		if err := draft.Set("end", experiment.FormatFloat(end), "the length"); err != nil {
			return nil, err
		}
		return Run(ctx, draft, 1, baselines)
	}
	result, err := plan.Run(ctx, experiment.Options{NoBaseline: baselines == nil, Baselines: baselines, Quiet: true})
	if err != nil {
		return nil, err
	}
	metrics := Metrics{"rolled_back_share": 1 - result.Efficiency, "communication_share": 0}
	for _, field := range append(result.Scalars(), result.Details()...) {
		if value, err := strconv.ParseFloat(field.Value, 64); err == nil && field.Name != "digest" && field.Name != "host_seconds" {
			metrics[field.Name] = value
		}
	}
	if result.Seconds > 0 {
		metrics["communication_share"] = result.Breakdown["communication"] / (float64(result.Procs) * result.Seconds)
	}
	return metrics, nil
}

// Probe measures a machine.
func Probe(ctx context.Context, m *machine.Machine) (Metrics, error) {
	figures, err := probe.Run(ctx, m)
	metrics := Metrics{}
	for _, f := range figures {
		metrics[f.Name] = f.Value
	}
	return metrics, err
}
