package kernel

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

func TestARouterComputesOnlyWhatTheTableWouldSay(t *testing.T) {
	const procs, large = 7, 70_001
	nearlyBlocks := func(lp sim.LP, lps, procs int) int { return sim.Blocks(min(lp, large/2), lps, procs) }
	for _, c := range []struct {
		place    sim.Placement
		lps      int
		computes bool
	}{{sim.Blocks, large, true}, {sim.Blocks, 100, false}, {sim.RoundRobin, large, false}, {nearlyBlocks, large, false}} {
		homes, _, err := place(&Job{Machine: platform.NewNative(procs)}, c.place, c.lps)
		router := newRouter(homes, procs)
		if err != nil || (router.homes == nil) != c.computes {
			t.Fatalf("%d LPs: computes is %t, %v", c.lps, router.homes == nil, err)
		}
		for lp, home := range homes {
			if got := router.ProcOf(sim.LP(lp)); got != home.Proc {
				t.Fatalf("LP %d of %d is on %d, not %d", lp, c.lps, home.Proc, got)
			}
		}
	}
}
