package ross

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
)

// Runs that are emulated under a known file stand for ROSS. The fit must find that file again.
func TestCalibrationRecoversKnownCosts(t *testing.T) {
	const events = 20_000
	base, err := experiment.NewCatalog().Open("")
	if err == nil {
		err = base.Set("machine", "multicore", "the test")
	}
	if err != nil {
		t.Fatal(err)
	}
	known := &calibration{report: &Report{Seconds: 1, clockSeconds: 2}, messages: &messages{timer: 7e-9, event: 1e-6, reduction: 1e-6, threadBarrier: 1e-7}}
	benchmarks, err := known.emulate(t.Context(), base, events)
	if err != nil {
		t.Fatal(err)
	}
	found := *known
	known.speeds = speeds{instruction: 0.4e-9, timer: 7e-9, treeStep: 20 * known.unit, mispredict: stepsPerMispredict * 20 * known.unit}
	text, err := known.file()
	if err != nil {
		t.Fatal(err)
	}
	file, err := conf.Parse("known", text)
	if err != nil {
		t.Fatal(err)
	}
	base.Settings.SetChild("simulator", file)
	for i, b := range benchmarks {
		plan, err := resolve(t.Context(), base, append(fitted[i].settings(events), "protocol=seq")...)
		if err != nil {
			t.Fatal(err)
		}
		r, err := plan.Run(t.Context(), experiment.Options{NoBaseline: true})
		if err != nil || r.Timing.Steps[0][platform.OpTreeStep] == 0 {
			t.Fatalf("no run in a tree: %v", err)
		}
		b.perEvent = []float64{2 / r.EventRate, 1 / r.EventRate}
	}
	found.fit(benchmarks)
	if math.Abs(found.instruction/known.instruction-1) > 0.02 || math.Abs(found.treeStep/known.treeStep-1) > 0.04 || found.misfit > 0.01 {
		t.Errorf("found %+v with a misfit of %g, want %+v", found.speeds, found.misfit, known.speeds)
	}
}

func TestASummaryCountsOnlyClearSpeedups(t *testing.T) {
	of := func(errorInTime, predicted, measured float64) *Comparison {
		return &Comparison{Error: errorInTime, Speedup: &measured, Predicted: &experiment.Result{Speedup: &predicted, Efficiency: 1}, Measured: &Report{Efficiency: 1 - math.Abs(errorInTime)}}
	}
	got := summarise([]*Comparison{of(0.125, 1.15, 0.11), of(-0.5, 1.4, 1.3), of(0.25, 0.9, 1.1)})
	if want := (Errors{Cases: 3, Median: 0.25, Worst: 0.5, Efficiency: 0.5, Clear: 2, RightSide: 1}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
