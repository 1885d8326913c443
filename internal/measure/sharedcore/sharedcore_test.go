package sharedcore

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/measure/hostcache"
)

func noting(p *Probe, checks map[Load]int) *Probe {
	for load, n := range checks {
		for range n {
			p.note(load)
		}
	}
	return p
}

func TestARareFastCheckDoesNotMakeTheUsualOnesLookShared(t *testing.T) {
	p := noting(&Probe{}, map[Load]int{0.75: 20, 1: 500, 1.7: 480})
	if usual, shared := p.Slowdown(1.05), p.Slowdown(1.7); usual != 1 || math.Abs(shared-1.7) > 0.04 {
		t.Errorf("the slowdowns are %v and %v", usual, shared)
	}
}

func TestACoreThatIsSharedThroughoutIsKnownFromAnEarlierProbe(t *testing.T) {
	t.Setenv(hostcache.Variable, t.TempDir())
	for i, spell := range []struct {
		load Load
		want float64
	}{{1.6, 1}, {1, 1}, {1.6, 1.6}, {1.6, 1.6}, {1.15, 1}} {
		p := noting(Recall(), map[Load]int{spell.load: 1000})
		if got := p.Slowdown(spell.load); math.Abs(got-spell.want) > 0.04 {
			t.Errorf("spell %d has a slowdown of %v, not %v", i, got, spell.want)
		}
		p.Keep()
	}
}
