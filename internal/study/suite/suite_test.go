package suite

import (
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/suite/models"
)

func TestTheCasesCoverEveryWorkloadAndProtocol(t *testing.T) {
	catalog, covered := experiment.NewCatalog(models.Workloads...), map[string]bool{}
	var all, withGrain int
	for _, c := range append(allCases(2), casesOver("MPI")...) {
		draft, err := catalog.Open("")
		if err != nil {
			t.Fatal(err)
		}
		plan, err := c.plan(t.Context(), draft)
		if err != nil {
			t.Fatalf("%s: %v", c.Name, err)
		}
		covered[plan.Workload], covered[plan.Protocol] = true, true
		if all++; c.Grain {
			withGrain++
		}
	}
	for _, name := range append(catalog.WorkloadNames(), experiment.ProtocolNames()...) {
		if !covered[name] {
			t.Errorf("no case has %s", name)
		}
	}
	if all < 30 || withGrain > all/2 {
		t.Errorf("%d cases, %d of them with grain", all, withGrain)
	}
}

func TestOnlyClearDifferencesMustBeOrderedRightly(t *testing.T) {
	var r Report
	add := func(scenario, protocol string, predicted, native float64) {
		r.Cases = append(r.Cases, &Case{Name: protocol, Scenario: scenario, Protocol: protocol, Procs: 2,
			Comparison: &experiment.Comparison{Predicted: &experiment.Result{Seconds: predicted}, Native: &experiment.Result{Seconds: native}}})
	}
	add("close", "tw", 2, 1)
	add("close", "cmb", 1, 1.1)
	add("clear", "tw", 2, 1)
	add("clear", "cmb", 1, 1.2)
	add("clear", "ctw", 3, 2)
	if r.checkOrder(); r.Pairs != 3 || strings.Join(r.Misordered, ";") != "tw is faster than cmb" {
		t.Errorf("%d pairs, misordered: %v", r.Pairs, r.Misordered)
	}
}

func TestOnlyAClearSpeedupThatTheClockDeniesIsFalse(t *testing.T) {
	var r Report
	for protocol, seconds := range map[string][2]float64{"seq": {6, 3}, "tw": {4, 3.1}, "cmb": {5.5, 4}, "ctw": {3, 2.9}} {
		r.Cases = append(r.Cases, &Case{Name: protocol, Protocol: protocol,
			Comparison: &experiment.Comparison{Predicted: &experiment.Result{Seconds: seconds[0]}, Native: &experiment.Result{Seconds: seconds[1]}}})
	}
	if r.checkSpeedups(); strings.Join(r.FalseSpeedups, ";") != "tw has a speedup of 0.97, not 1.50" {
		t.Errorf("got %q", r.FalseSpeedups)
	}
}
