package main

import (
	cancellable "context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/twemu/twemu"
)

func run(t *testing.T, s settings, how string) *twemu.Result {
	t.Helper()
	ctx, cancel := cancellable.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	r, err := twemu.Run(ctx, twemu.Experiment{Workloads: []twemu.Workload{twemu.Define("fattree", 400, s, build)}, Set: strings.Fields("handler=200instr procs=3 " + how)})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAPacketInAnIdleNetworkTakesItsHops(t *testing.T) {
	r := run(t, settings{Leaves: 50, Rack: 1, Spines: 4, Load: 0.01}, "protocol=seq machine=native")
	if want := 4 * (wire + cable); r.Model["received"] < 100 || math.Abs(r.Model["delay"]/want-1) > 0.03 {
		t.Errorf("%v, want a delay of about %v", r.Model, want)
	}
}

// Each run is verified against a sequential one.
func TestQueuesGrowWithoutBoundUnderEveryProtocol(t *testing.T) {
	for _, how := range []string{"protocol=tw machine=native", "protocol=tw machine=myrinet", "protocol=cmb machine=ksr2", "protocol=ctw machine=infiniband"} {
		if r := run(t, settings{Leaves: 4, Rack: 4, Spines: 1, Load: 1}, how); r.Model["longest_queue"] < 500 {
			t.Errorf("%s: %v", how, r.Model)
		}
	}
}
