package workloads_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/twemu/twemu/sim"
)

// meanValueAnalysis returns the visits per unit of time in a closed network of
// exponential servers that are all visited equally often.
func meanValueAnalysis(service []float64, jobs int) (throughput float64) {
	queues := make([]float64, len(service))
	for n := 1; n <= jobs; n++ {
		round := 0.0
		for i := range queues {
			queues[i] = service[i] * (1 + queues[i])
			round += queues[i]
		}
		throughput = float64(n) / round
		for i := range queues {
			queues[i] *= throughput
		}
	}
	return throughput * float64(len(service))
}

func TestTorusAgreesWithMeanValueAnalysisAndLittle(t *testing.T) {
	for _, c := range []struct{ population, lazy int }{{1, 0}, {4, 0}, {1, 4}, {4, 2}} {
		service, total := slices.Repeat([]float64{10}, 16), 160.0
		for i := range c.lazy {
			service[i] = 100
			total += 90
		}
		settings := fmt.Sprintf("size=4 service=0 service_random=10 population=%d lazy=%d", c.population, c.lazy)
		want := meanValueAnalysis(service, 16*c.population)
		r := run(t, "torus", settings, sim.Time(150_000/want)).Model
		near(t, settings+": throughput", r["throughput"], want, 0.02)
		near(t, settings+": jobs by Little's law", r["throughput"]*r["delay"], float64(16*c.population), 0.005)
		near(t, settings+": utilisation", r["utilisation"], r["throughput"]*total/16/16, 0.02)
	}
}

func TestTorusWithUnlimitedServersHasNoWaiting(t *testing.T) {
	r := run(t, "torus", "size=3 population=7 servers=unlimited", 1005).Model
	near(t, "delay", r["delay"], 10, 0)
	near(t, "visits", r["visits"], 9*7*100, 0)
}

func TestMultistageOfOneStageIsPollaczekKhinchine(t *testing.T) {
	const rate, mean, meanSquare = 1.0 / 3, 1.5, 1.5*1.5 + 0.5*0.5
	r := run(t, "multistage", "stages=1", 200_000).Model
	near(t, "delay", r["delay"], mean+rate*meanSquare/(2*(1-rate*mean)), 0.02)
}

func TestMultistageIsStableWithoutAHotSpot(t *testing.T) {
	r := run(t, "multistage", "stages=4", 5000).Model
	near(t, "throughput", r["throughput"], 16.0/3, 0.02)
	near(t, "lost", r["lost"], 0, 0)
}

func TestMultistageSaturatesWithBoundedMemory(t *testing.T) {
	o := run(t, "multistage", "stages=4 hotspot=0.5 service=1.5 service_random=0", 10000)
	r := o.Model
	near(t, "throughput of the hot output", r["hotspot_throughput"], 1/1.5, 0.02)
	near(t, "messages", r["delivered"]+r["lost"]+float64(o.pending), r["generated"], 0)
	// Only the 15 ports on the way to the hot spot can fill, each with 100 / 1.5 messages.
	if o.pending > 1100 || r["lost"] < 10000 {
		t.Errorf("%d messages are pending and %v lost", o.pending, r["lost"])
	}
	near(t, "lost with no limit", run(t, "multistage", "stages=4 hotspot=0.5 backlog=inf", 2000).Model["lost"], 0, 0)
}

func TestMultistageSharesOutEveryStage(t *testing.T) {
	model := build(t, "multistage", "")
	for procs := 1; procs <= 200; procs++ {
		for stage := range slices.Chunk(model.placement(procs), 32) {
			loads := make([]int, procs)
			for _, home := range stage {
				loads[home]++
			}
			if slices.Max(loads) > (32+procs-1)/procs+1 || slices.Min(loads) < 32/procs-1 {
				t.Fatalf("a stage is shared out as %v", loads)
			}
		}
	}
}
