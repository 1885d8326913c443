package fattree

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
	"github.com/twemu/twemu/sim"
)

func TestPacketsAreConservedAndUseEveryPort(t *testing.T) {
	s := Defaults()
	s.Rack, s.Load, s.Incast = 2, 0.5, 0.3
	run := modeltest.Run(t, New(s), 1000)
	got, inFlight := run.Results, 0.0
	for _, m := range run.Pending {
		if m.kind != turn {
			inFlight++
		}
	}
	if got["sent"] != got["acknowledged"]+got["dropped"]+inFlight || got["dropped"] == 0 || got["acknowledged"] == 0 {
		t.Errorf("%v, with %v in flight", got, inFlight)
	}
	if want := 16 * s.Load * 1000 / float64(wireTime[data]); math.Abs(got["sent"]/want-1) > 0.15 {
		t.Errorf("%v packets were sent, want about %.0f", got["sent"], want)
	}
	for lp := range run.States {
		for i, p := range run.States[lp].ports[:2*s.Rack] {
			if p.packets == 0 {
				t.Errorf("port %d of switch %d carried nothing", i, lp)
			}
		}
	}
}

func TestRoutesAreShortest(t *testing.T) {
	const rack = 3
	tree := newTree(rack)
	for from, edge := range tree.switches {
		for _, source := range edge.hosts {
			for dest := range uint16(tree.hosts) {
				want := 4
				if source/rack == dest/rack {
					want = 0
				} else if source/(rack*rack) == dest/(rack*rack) {
					want = 2
				}
				at, m := sim.LP(from), Message{source: source, dest: dest}
				for range want {
					at = tree.switches[at].cables[ecmp(tree.switches[at].routes[dest], at, m)]
				}
				last := tree.switches[at]
				if slot := ecmp(last.routes[dest], at, m) - len(last.cables); slot < 0 || last.hosts[slot] != dest {
					t.Fatalf("%d cables do not lead from host %d to host %d", want, source, dest)
				}
			}
		}
	}
}
