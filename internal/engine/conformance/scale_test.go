package conformance

import (
	"fmt"
	"strings"
	"testing"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/platform"
)

func TestAProcessorTakesNoMoreMemoryInALargerCluster(t *testing.T) {
	for _, protocol := range []string{"protocol=tw", "protocol=ctw protocol.algorithm=global", "protocol=cmb workload.topology=ring"} {
		each := func(procs int) float64 {
			before := platform.Allocated()
			r, err := twemu.Run(t.Context(), twemu.Experiment{NoBaseline: true, Set: strings.Fields(fmt.Sprintf(
				"machine=infiniband machine.processors=%d workload.lps=%[1]d workload.population=%[1]d workload.lookahead=1 workload.remote=0.1 end=3 %s", procs, protocol))})
			if err != nil || r.Procs != procs {
				t.Fatal(r, err)
			}
			return float64(platform.Allocated()-before) / float64(procs)
		}
		if few, many := each(256), each(4608); many > 1.3*few {
			t.Errorf("%s: %.0f bytes for each of 256, and %.0f for each of 4,608", protocol, few, many)
		}
	}
}

func TestWhatNeedsEveryPairOfProcessorsIsRefusedOnTooMany(t *testing.T) {
	for settings, want := range map[string]string{"protocol=cmb": "a channel to all", "protocol.optimism=eta": "use window", "machine=native procs=5000": "at most 4096"} {
		if !strings.Contains(settings, "native") {
			settings += " machine=infiniband machine.processors=5000"
		}
		_, err := twemu.Run(t.Context(), twemu.Experiment{Set: strings.Fields(settings + " workload.lps=5000 workload.lookahead=1")})
		if !twemu.IsBadInput(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", settings, err)
		}
	}
}
