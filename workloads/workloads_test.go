package workloads_test

import (
	"flag"
	"maps"
	"slices"
	"strings"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/flow"
	"github.com/twemu/twemu/workloads/mobile"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// A trial is a small model with, for every setting, other values that must change its run.
type trial struct {
	base   string
	end    sim.Time
	others map[string]string
}

var trials = map[string]trial{
	"phold": {"lps=8 population=16 grain=1us", 30, map[string]string{
		"lps": "2 16", "population": "0 5", "topology": "full ring hypercube torus", "remote": "0 0.5", "lookahead": "0.1",
		"mean": "3", "grain": "0 5instr [1us,9us]", "grain_distribution": "exponential", "state": "1B 256B",
	}},
	"pcs": {"width=3 height=4", 600, map[string]string{
		"width": "1 2", "height": "1 5", "portables": "0 1", "channels": "3", "reserved": "2", "mobility": "0 5",
		"holding": "20 1e15", "call_interval": "100 1e15", "handoff_delay": "20.1 50", "grain": "0 5instr",
	}},
	"mobile": {"cells=5 channels=20", 200, map[string]string{
		"cells": "1 2 13", "channels": "1 100", "interarrival": "7 1e15", "holding": "9 1e15", "fast_residence": "10 1e12 inf",
		"slow_residence": "10 inf", "fast_share": "0 1", "handoff_delay": "0.1 50", "grain": "0 5instr [1us,9us,2us]", "channel_state": "16B 100B",
		"columns": "2 7",
	}},
	"flow": {"variance=25", 3000, map[string]string{
		"width": "1 3", "height": "1 2", "tokens": "0 5", "mean": "150", "variance": "0 1e6", "lookahead": "99 100",
		"forwarding": "immediate", "draws": "node", "state": "0B 1KiB", "grain": "1us 5instr",
	}},
	"torus": {"size=4 population=3 lazy=1", 600, map[string]string{
		"size": "2 5", "population": "0 1", "service": "3.3", "service_spread": "2", "service_random": "2",
		"servers": "unlimited", "lazy": "0 4", "slowdown": "1 2.5", "grain": "1us 5instr",
	}},
	"multistage": {"stages=3", 100, map[string]string{
		"stages": "1 2 5", "rate": "1e-12 0.5", "hotspot": "0.2 1", "service": "0 10", "service_spread": "0.3",
		"service_random": "0", "servers": "unlimited", "backlog": "0 2", "grain": "1us 5instr",
	}},
}

func forEach(t *testing.T, test func(t *testing.T, name string)) {
	for name := range workloads {
		t.Run(name, func(t *testing.T) { test(t, name) })
	}
}

func TestDefaultRunHasAFewHundredThousandEvents(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		o := run(t, name, "", workloads[name].end)
		t.Log(o.Committed, o.Model)
		if o.Committed < 200_000 || o.Committed > 400_000 {
			t.Errorf("%d events", o.Committed)
		}
	})
}

func TestEverySettingMovesAResultOrACost(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		trial := trials[name]
		base := run(t, name, trial.base, trial.end)
		for _, setting := range workloads[name].keys {
			values := strings.Fields(trial.others[setting.Key])
			if len(values) == 0 {
				t.Errorf("no other value of %s is tried", setting.Key)
			}
			for _, value := range values {
				o := run(t, name, trial.base+" "+setting.Key+"="+value, trial.end)
				if maps.Equal(o.Model, base.Model) && maps.Equal(o.traffic, base.traffic) && o.work == base.work && o.tableWords == base.tableWords {
					t.Errorf("%s=%s changes nothing", setting.Key, value)
				}
			}
		}
	})
}

// The harness checks the links and the results of every run.
func TestAnyMixOfSettingsKeepsItsLinksEvenOnImpossibleStates(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		trial := trials[name]
		rapid.Check(t, func(t *rapid.T) {
			settings := trial.base
			for _, key := range slices.Sorted(maps.Keys(trial.others)) {
				if rapid.Bool().Draw(t, "change "+key) {
					settings += " " + key + "=" + rapid.SampledFrom(strings.Fields(trial.others[key])).Draw(t, key)
				}
			}
			end := trial.end * rapid.SampledFrom([]sim.Time{0.3, 1, 0}).Draw(t, "length")
			build(t, name, settings).run(t, end, rapid.Bool().Draw(t, "stutter"))
		})
	})
}

func TestGrainChangesWorkAndNothingElse(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		trial := trials[name]
		free, paid := run(t, name, trial.base+" grain=0", trial.end), run(t, name, trial.base+" grain=7instr", trial.end)
		if free.work != (sim.Work{}) || paid.work != (sim.Work{Instructions: 7 * paid.Committed}) {
			t.Errorf("%d events state %v with no grain, and %v with 7 instructions", paid.Committed, free.work, paid.work)
		}
		if free.Digest != paid.Digest {
			t.Error("grain changes the history")
		}
	})
}

func TestHandlersDoNotAllocate(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		trial := trials[name]
		if perEvent := build(t, name, trial.base+" grain=0").allocations(t, 100*trial.end); perEvent > 0.02 {
			t.Errorf("%v allocations per event", perEvent)
		}
	})
}

func TestPlacementIsBalanced(t *testing.T) {
	forEach(t, func(t *testing.T, name string) {
		model := build(t, name, "")
		for _, procs := range []int{1, 2, 3, 7, 9, 16, 42, 1088, 5000} {
			loads := make([]int, procs)
			for _, home := range model.placement(procs) {
				loads[home]++
			}
			if slices.Max(loads)-slices.Min(loads) > 1 {
				t.Errorf("%d processors have between %d and %d LPs", procs, slices.Min(loads), slices.Max(loads))
			}
		}
	})
}

func TestMessagesFitThePapersPackets(t *testing.T) {
	const header = 28
	if size := header + unsafe.Sizeof(flow.Message{}); size > 40 {
		t.Errorf("flow needs %d bytes", size)
	}
	if size := header + unsafe.Sizeof(mobile.Message{}); size > 64 {
		t.Errorf("mobile needs %d bytes", size)
	}
}

func TestSettingsThatCannotWorkAreRefusedByKey(t *testing.T) {
	for _, c := range []struct{ name, settings, key string }{
		{"phold", "mean=0", "mean"},
		{"phold", "topology=hypercube lps=6", "lps"},
		{"phold", "topology=full lps=1", "lps"},
		{"pcs", "reserved=10", "reserved"},
		{"pcs", "portables=100000", "portables"},
		{"pcs", "holding=0", "holding"},
		{"pcs", "handoff_delay=-1", "handoff_delay"},
		{"mobile", "grain=1us,2us", "grain"},
		{"mobile", "fast_residence=0", "fast_residence"},
		{"mobile", "channel_state=8B", "channel_state"},
		{"flow", "mean=50", "lookahead"},
		{"flow", "tokens=1000000", "tokens"},
		{"torus", "size=3 lazy=10", "lazy"},
		{"torus", "service=0", "service"},
		{"torus", "population=1000000", "population"},
		{"multistage", "stages=15", "stages"},
		{"multistage", "hotspot=20", "hotspot"},
	} {
		if _, err := workloads[c.name].build(c.settings); err == nil || !strings.Contains(err.Error(), c.key+":") {
			t.Errorf("%s %s: got error %v, want one about %s", c.name, c.settings, err, c.key)
		}
	}
}
