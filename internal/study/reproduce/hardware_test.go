package reproduce

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
)

// The files of archer2 and infiniband state these errors.
func TestRealMachinesAreMetAsTheirFilesSay(t *testing.T) {
	for name, stated := range map[string]float64{"archer2-imb": 0.05, "csd3-osu": 0.22, "athena-hpcc": 0.35} {
		r, err := New(experiment.NewCatalog(), []string{name}, true)
		if err == nil {
			err = r.Run(t.Context())
		}
		if err != nil || len(r.Sections[0].Targets()) < 3 {
			t.Fatal(name, err)
		}
		for _, f := range r.Sections[0].Targets() {
			if !(math.Abs(f.Emulated/f.Value-1) <= stated) {
				t.Errorf("%s, %s: %s is %.3g, and was measured as %.3g", name, f.Case, f.Metric, f.Emulated, f.Value)
			}
		}
	}
}
