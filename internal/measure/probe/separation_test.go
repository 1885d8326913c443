package probe

import (
	"math"
	"strings"
	"testing"
)

// Each case makes one kind of cost large, and expects the other kind as the file states it.
func TestFixedCostsAndRatesAreKeptApart(t *testing.T) {
	type figures = map[string]float64
	const (
		twoNodes = "processors 2 cores_per_node 1 caches[2].shared_by 1 "
		// The program's own instructions take next to no time on these cores.
		narrowMemory = "cycles_per_instruction 0.01 memory.bandwidth 2GB/s memory.latency 400ns "
	)
	for _, c := range []struct {
		machine, overrides string
		want               figures
	}{
		{"ethernet", "processors 34", figures{"network_bandwidth": 1.87e9, "message_interval": 3.1 * us}},
		{"ethernet", twoNodes + "network.latency 10ms", figures{"network_bandwidth": 1.87e9, "message_interval": 3.1 * us, "many_to_one_interval": 3.1 * us}},
		{"ethernet", "processors 64 network.latency 10ms network.card_gap 5us", figures{"many_to_one_interval": 5 * us}},
		{"ethernet", twoNodes + "network.gap 1ms", figures{"network_bandwidth": 1.87e9, "message_interval": 1000 * us}},
		{"ethernet", twoNodes + "network.send 300us network.receive 500us", figures{"network_bandwidth": 1.87e9}},
		{"ethernet", "processors 2 same_node.send 20us same_node.latency 1ms", figures{"network_bandwidth": 13e9}},
		{"infiniband", twoNodes + "network.bandwidth 400GB/s", figures{"network_bandwidth": 400e9}},
		{"myrinet", "processors 2 mfm.window 64 switch.latency 50us switch.link 4MB/s lanai.dma_start 0cycles", figures{"network_bandwidth": 4e6 * 40 / 48, "message_interval": 12 * us}},
		{"multicore", narrowMemory + "processors 1", figures{"bandwidth_one": 2e9, "bandwidth_all": 2e9}},
		{"multicore", narrowMemory + "processors 2", figures{"bandwidth_one": 2e9, "bandwidth_all": 2e9}},
		{"multicore", narrowMemory + "processors 256", figures{"bandwidth_one": 2e9, "bandwidth_all": 16 * 2e9}},
		{"multicore", "processors 2 memory.bandwidth 100MB/s transfer.bandwidth 100MB/s", figures{"memory_latency": 85 * ns, "remote_miss_same_group": 51 * ns}},
	} {
		got := measure(t, c.machine, strings.Fields(c.overrides)...)
		for name, want := range c.want {
			if math.Abs(got[name]/want-1) > 0.005 {
				t.Errorf("%s with %s: %s is %.4g, want %.4g", c.machine, c.overrides, name, got[name], want)
			}
		}
	}
}
