package workloads_test

import (
	"fmt"
	"math"
	"testing"
)

func TestPHOLDRunsAtPopulationOverDelay(t *testing.T) {
	o := run(t, "phold", "lps=16 population=100 lookahead=0.5 mean=1.5 remote=0.25 topology=ring", 2000)
	near(t, "events", float64(o.Committed), 100*2000/2, 0.01)
	near(t, "events gained or lost", float64(o.pending), 0, 0)
	remote := 0
	for pair, events := range o.traffic {
		if pair[0] != pair[1] {
			remote += events
		}
	}
	near(t, "remote share", float64(remote)/float64(o.Committed), 0.25, 0.03)
}

func TestPHOLDTopologiesHaveTheirDegrees(t *testing.T) {
	for topology, degree := range map[string]float64{"uniform": 32, "full": 31, "ring": 2, "hypercube": 5, "torus": 4} {
		o := run(t, "phold", "lps=32 topology="+topology, 25)
		near(t, topology+": pairs that talk", float64(len(o.traffic)), 32*degree, 0)
	}
}

func TestPHOLDClassesCostWhatTheyPromise(t *testing.T) {
	o := run(t, "phold", "population=96 grain=10us,90us,200us grain_distribution=exponential", 500)
	near(t, "classes", float64(len(o.classes)), 3, 0)
	for n, class := range o.classes {
		near(t, fmt.Sprint("mean work of class ", n), float64(class.work)/float64(class.events), float64(class.expected), 0.03)
	}
}

func TestFlowTokensGoRoundInTwoDelaysAHop(t *testing.T) {
	o := run(t, "flow", "variance=0 tokens=5", 10001)
	r := o.Model
	near(t, "events", float64(o.Committed), 320*100, 0)
	near(t, "hops", r["hops"], 320*50, 0)
	near(t, "lap to the east", r["lap_time_east"], 8*200, 0)
	near(t, "lap to the north", r["lap_time_north"], 4*200, 0)
	near(t, "pairs that talk", float64(len(o.traffic)), 32*3, 0)
}

func TestFlowDelaysAreNormalAndCutOffAtTheLookahead(t *testing.T) {
	// The mean of max(X, mean) exceeds the mean by deviation / sqrt(2 pi).
	r := run(t, "flow", "variance=2500 lookahead=100", 100_000).Model
	near(t, "lap", r["lap_time_north"], 8*(100+50/math.Sqrt(2*math.Pi)), 0.005)

	if run(t, "flow", "variance=25", 100_000).Digest != run(t, "flow", "variance=25 lookahead=0", 100_000).Digest {
		t.Error("the default lookahead cuts a delay at variance 25")
	}
}
