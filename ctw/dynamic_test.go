package ctw_test

import (
	"context"
	"flag"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/experiment"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// run fails if the history is not that of the sequential baseline.
func run(t rapid.TB, name string, settings ...string) *experiment.Result {
	draft, err := experiment.NewCatalog().Open(name)
	for i := 0; err == nil && i < len(settings); i++ {
		err = draft.Assign(settings[i], "the test")
	}
	var plan *experiment.Plan
	if err == nil {
		plan, err = draft.Resolve(context.Background())
	}
	var result *experiment.Result
	if err == nil {
		result, err = plan.Run(context.Background(), experiment.Options{})
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestDynamicAssignmentCommitsTheSequentialHistory(t *testing.T) {
	models := [][]string{
		{"workload={name: torus, size: 3, service_random: 4}", "end=100"},
		{"workload={name: multistage, stages: 3, hotspot: 0.5}", "end=30"},
		{"workload={name: phold, lps: 7, population: 20, lookahead: 0.5, state: 40B}", "end=20"},
		{"workload={name: flow, width: 3, height: 2, forwarding: immediate}", "end=900"},
	}
	rapid.Check(t, func(t *rapid.T) {
		pick := func(key string, values ...string) string { return key + "=" + rapid.SampledFrom(values).Draw(t, key) }
		run(t, "", append([]string{
			"protocol={name: ctw, assignment: dynamic}", pick("protocol.algorithm", "successors", "distances", "tpa", "global"),
			pick("protocol.lag", "0", "0.3"), pick("machine", "sequent", "ksr2", "myrinet", "native"), pick("procs", "1", "2", "3", "11"),
		}, rapid.SampledFrom(models).Draw(t, "model")...)...)
	})
}

func TestDynamicAssignmentAbsorbsAHotSpot(t *testing.T) {
	speedup := func(assignment string) float64 {
		return *run(t, "ctw-multistage", "end=200", "workload.hotspot=0.2", "protocol.assignment="+assignment).Speedup
	}
	if static, dynamic := speedup("static"), speedup("dynamic"); dynamic < 1.3*static {
		t.Errorf("speedup %.1f with dynamic assignment, and %.1f with static", dynamic, static)
	}
}
