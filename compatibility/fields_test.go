package compatibility_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/study/advise"
	"github.com/twemu/twemu/internal/study/suite"
)

// No quick command is sure to print these fields, so they are looked for in results that are made up.
func TestOccasionalFieldsKeepTheirNames(t *testing.T) {
	for command, c := range map[string]struct {
		result any
		fields string
	}{
		"compare --suite": {
			suite.Report{Cases: []*suite.Case{{Comparison: &experiment.Comparison{Error: new(0.1)}}}},
			`median_error worst_error pairs misordered cases[].name cases[].scenario cases[].protocol cases[].procs cases[].grain
			cases[].efficiency_error cases[].predicted cases[].native cases[].ratio cases[].error cases[].native_spread`,
		},
		"advise": {advise.Advice{Placement: "a placement", Notes: []string{"a note"}}, "placement notes[]"},
		"run":    {experiment.Result{Tuned: map[string]float64{"window": 1}}, "tuned"},
	} {
		text, err := json.Marshal(c.result)
		check(t, err)
		facts := factsOf(t, "json", string(text))
		for _, field := range strings.Fields(c.fields) {
			if !slices.ContainsFunc(facts, func(fact string) bool { return strings.HasPrefix(fact, "field "+field+":") }) {
				t.Errorf("%s has lost the field %s", command, field)
			}
		}
	}
}
