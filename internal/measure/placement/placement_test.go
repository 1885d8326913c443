package placement

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/sim"
)

func measure(m *Meter, place sim.Placement, procs int) (cut int64, loads []int64) {
	loads = make([]int64, procs)
	home := func(lp sim.LP) int { return place(lp, len(m.load), procs) }
	for lp, load := range m.load {
		loads[home(sim.LP(lp))] += load
	}
	for pair, count := range m.messages {
		if home(pair[0]) != home(pair[1]) {
			cut += count
		}
	}
	return cut, loads
}

func TestAScrambledTorusIsCutNearlyAsWellAsByTiles(t *testing.T) {
	const side, procs, tilesCut = 32, 16, 2 * 4 * 32
	m, name := NewMeter(side*side), rand.New(rand.NewPCG(1, 2)).Perm(side*side)
	for at := range name {
		m.load[name[at]] = 1000
		for _, next := range []int{at/side*side + (at+1)%side, (at + side) % len(name)} {
			m.messages[[2]sim.LP{sim.LP(name[at]), sim.LP(name[next])}]++
		}
	}
	cut, loads := measure(m, m.Traffic().Place(procs), procs)
	t.Logf("cut %d, tiles %d, loads %d to %d", cut, tilesCut, slices.Min(loads), slices.Max(loads))
	if cut > tilesCut*5/4 || slices.Max(loads) > 1000*side*side/procs*105/100 {
		t.Errorf("cut %d against %d for tiles, with loads %v", cut, tilesCut, loads)
	}
}

func TestAnyTrafficGivesOneBalancedPlacement(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lps, procs := rapid.IntRange(1, 200).Draw(t, "lps"), rapid.IntRange(1, 12).Draw(t, "procs")
		m, random := NewMeter(lps), sim.NewStream(rapid.Uint64().Draw(t, "seed"))
		var total int64
		for lp := range lps {
			m.load[lp] = 1000 + int64(random.IntN(9000))
			total += m.load[lp]
		}
		for range rapid.IntRange(0, 3*lps).Draw(t, "edges") {
			if a, b := random.IntN(lps), random.IntN(lps); a != b {
				m.messages[[2]sim.LP{sim.LP(a), sim.LP(b)}] += int64(1 + random.IntN(100))
			}
		}
		place, again := m.Traffic().Place(procs), m.Traffic().Place(procs)
		for lp := range sim.LP(lps) {
			if place(lp, lps, procs) != again(lp, lps, procs) {
				t.Fatalf("LP %d has two homes", lp)
			}
		}
		if _, loads := measure(m, place, procs); slices.Max(loads) > total/int64(procs)*105/100+slices.Max(m.load) {
			t.Fatalf("loads %v", loads)
		}
	})
}
