package suite

import (
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
)

func TestTheCasesCoverEveryWorkloadAndProtocol(t *testing.T) {
	catalog, covered := experiment.NewCatalog(), map[string]bool{}
	var all, withGrain int
	for _, s := range scenarios {
		for _, c := range s.cases(2) {
			draft, err := catalog.Open("")
			if err != nil {
				t.Fatal(err)
			}
			plan, err := c.plan(t.Context(), draft, s.settings)
			if err != nil {
				t.Fatalf("%s: %v", c.Name, err)
			}
			covered[plan.Workload], covered[plan.Protocol] = true, true
			if all++; c.Grain {
				withGrain++
			}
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
