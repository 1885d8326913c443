package advise

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// assuming returns a cluster of one-core nodes, of which only the given lines are assumed.
func assuming(t *testing.T, lines ...string) string {
	t.Helper()
	file, _ := machine.File("infiniband")
	text := strings.NewReplacer("# assumed", "# sourced", "cores_per_node: 32", "cores_per_node: 1", "shared_by: 8", "shared_by: 1", "latency: 760ns", "latency: 40us").Replace(string(file))
	for _, line := range lines {
		text = strings.Replace(text, line, line+" # assumed: by the test", 1)
	}
	path := filepath.Join(t.TempDir(), "machine.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestAChoiceIsHeldAgainstTheAssumedValues(t *testing.T) {
	const lps = 8
	advise := func(work sim.Duration, machine string, settings ...string) *Sensitivity {
		r := request(t, hopping(lps, work, func(c *sim.Context[int]) sim.LP { return (c.Self() + 1) % lps }), 60, machine, "2")
		r.Protocol = &Setting{Key: "protocol", Value: "ctw"}
		for _, setting := range settings {
			if err := r.Draft.Assign(setting, "the test"); err != nil {
				t.Fatal(err)
			}
		}
		return mustAdvise(t, r).Sensitivity
	}
	// A window has eight events, and costs a latency or two. So 18 µs for each is about where a second processor begins to pay.
	uncertain := assuming(t, "latency: 40us", "latency: 100ns")
	if s := advise(18*units.Microsecond, uncertain); s.Survives || !slices.Equal(s.Measure, []string{"network.latency"}) || !strings.Contains(s.Verdict, "osu_latency") {
		t.Errorf("on the edge: %+v", s)
	}
	if s := advise(units.Millisecond, uncertain); !s.Survives || len(s.Variations) != 4 {
		t.Errorf("with heavy events: %+v", s)
	}
	if s := advise(18*units.Microsecond, uncertain, "machine.network.latency=40us"); !s.Survives || !slices.Equal(s.Measure, []string{"memory.latency"}) {
		t.Errorf("with the latency given: %+v", s)
	}
	if s := advise(18*units.Microsecond, assuming(t)); s != nil {
		t.Errorf("with nothing assumed: %+v", s)
	}
}
