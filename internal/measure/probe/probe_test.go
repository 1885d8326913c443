package probe

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/twemu/twemu/machine"
)

// load applies keys and values, in pairs, to a built-in machine.
func load(t *testing.T, name string, overrides ...string) *machine.Machine {
	t.Helper()
	s, err := machine.Open(name)
	for i := 0; i < len(overrides) && err == nil; i += 2 {
		err = s.Set(overrides[i], overrides[i+1], "--set")
	}
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.Decode(s)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func measure(t *testing.T, name string, overrides ...string) map[string]float64 {
	t.Helper()
	figures, err := Run(t.Context(), load(t, name, overrides...))
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{}
	for _, f := range figures {
		if _, twice := values[f.Name]; twice || !(f.Value > 0) || math.IsInf(f.Value, 0) {
			t.Errorf("%s %v: %s is %v", name, overrides, f.Name, f.Value)
		}
		values[f.Name] = f.Value
	}
	return values
}

const ns, us = 1e-9, 1e-6

func TestPublishedFiguresComeOutOfTheModel(t *testing.T) {
	type span struct{ low, high float64 }
	about := func(x float64) span { return span{0.99 * x, 1.01 * x} }
	const cycle = 25 * ns
	for name, published := range map[string]map[string]span{
		"ksr2": {
			"subcache_latency": about(2 * cycle), "local_cache_latency": about(18 * cycle),
			"remote_miss_same_ring": about(150 * cycle), "remote_miss_other_ring": about(570 * cycle),
		},
		"sequent": {"bandwidth_all": about(53.3e6)},
		"myrinet": {"one_way_latency": {20 * us, 25 * us}},
		"server": {
			"remote_miss_same_group": about(23 * ns), "remote_miss_other_group": about(107 * ns),
			"remote_miss_other_socket": about(197 * ns),
		},
		"infiniband": {"one_way_latency": {0.97 * us, 1.08 * us}, "message_rate": {6.5e6, 7.04e6}},
		"ethernet":   {"one_way_latency": {32.1 * us, 35 * us}},
		"archer2":    {"one_way_latency": {2.61 * us, 2.83 * us}, "one_way_latency_same_group": about(0.34 * us), "one_way_latency_same_socket": about(0.75 * us), "one_way_latency_same_node": about(1.27 * us)},
		"cm5":        {"one_way_latency": {80*us + 40/8.7e6, 90 * us}, "network_bandwidth": about(8.7e6)},
	} {
		got := measure(t, name)
		for figure, want := range published {
			if got[figure] < want.low || got[figure] > want.high {
				t.Errorf("%s: %s is %v, want %v", name, figure, got[figure], want)
			}
		}
	}
}

func TestEachLevelIsFound(t *testing.T) {
	got := measure(t, "multicore", "clock", "1GHz")
	for figure, want := range map[string]float64{"l1_latency": 5 * ns, "l2_latency": 14 * ns, "l3_latency": 66 * ns, "memory_latency": 85 * ns} {
		if math.Abs(got[figure]/want-1) > 1e-9 {
			t.Errorf("%s is %v, want %v", figure, got[figure], want)
		}
	}
}

func TestFurtherIsSlower(t *testing.T) {
	for name, order := range map[string][]string{
		"ksr2":    {"lock_uncontended", "lock_handover_same_ring", "lock_handover_other_ring", "barrier"},
		"myrinet": {"receive_overhead", "send_overhead", "message_interval", "one_way_latency", "one_way_latency_other_switch"},
		"cluster": {"one_way_latency_same_node", "one_way_latency"},
	} {
		got := measure(t, name, "processors", "40")
		for i, slower := range order[1:] {
			if faster := order[i]; got[faster] == 0 || got[faster] >= got[slower] {
				t.Errorf("%s: %s is %v, %s is %v", name, faster, got[faster], slower, got[slower])
			}
		}
	}
}

func TestTheRingHasItsOwnClock(t *testing.T) {
	got := measure(t, "ksr2", "processors", "2", "clock", "80MHz")
	if math.Abs(got["local_cache_latency"]-225*ns) > ns || math.Abs(got["remote_miss_same_ring"]-3750*ns) > ns {
		t.Errorf("at 80MHz: %v", got)
	}
}

func TestTinyMachines(t *testing.T) {
	for _, name := range machine.Names() {
		if one, three := measure(t, name, "processors", "1"), measure(t, name, "processors", "3"); len(one) >= len(three) {
			t.Errorf("%s: one processor gives %v, three give %v", name, one, three)
		}
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, load(t, "ksr2")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
