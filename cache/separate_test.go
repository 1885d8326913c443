package cache

import (
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/units"
)

func TestSeparateMatchesNaiveCaches(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const line, outerStall, memoryStall = 32, 10, 100
		d := Design{Line: line, InFlight: 1}
		var naive []*naiveCache
		for level := range rapid.IntRange(1, 2).Draw(t, "levels") {
			sets, ways := 8<<(3*level), rapid.IntRange(1, 4).Draw(t, "ways")
			d.Levels = append(d.Levels, Level{Geometry{units.Bytes(sets * ways * line), ways}, 1, units.Duration(level * outerStall)})
			naive = append(naive, &naiveCache{sets: sets, ways: ways})
		}
		fast := NewSeparate(d, 2, &recorder{stall: memoryStall})
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		dirty, writeBacks := map[uint64]bool{}, int64(0)
		lines := rapid.SampledFrom([]int{20, 64, 700}).Draw(t, "lines")
		for step := range 3000 {
			n, mode := uint64(random.IntN(lines)), Mode(random.IntN(2))
			if step < lines { // in order at first, as a node allocates
				n = uint64(step)
			}
			want := units.Duration(memoryStall)
			for level, c := range naive {
				had := c.has(n)
				victim, displaced := c.put(n)
				if had {
					want = d.Levels[level].Stall
					break
				}
				if level == len(naive)-1 && displaced && dirty[victim] {
					writeBacks, dirty[victim] = writeBacks+1, false
				}
			}
			dirty[n] = dirty[n] || mode == Write
			if got := fast.Access(1, 1<<RegionBits+Addr(n*line), 8, mode, 0); got != want || fast.Counts.WriteBacks != writeBacks {
				t.Fatalf("step %d, line %d: a stall of %d and %d write-backs, want %d and %d", step, n, got, fast.Counts.WriteBacks, want, writeBacks)
			}
		}
	})
}

func TestSeparateOverlapsMissesLikeAHierarchy(t *testing.T) {
	d := Design{Line: 32, InFlight: 2, WriteHidden: 0.5, Levels: []Level{{Geometry{units.KiB, 1}, 1, 0}, {Geometry{64 * units.KiB, 4}, 1, 10}}}
	fast, general := NewSeparate(d, 1, &recorder{stall: 100}), NewHierarchy(d, 1, &recorder{stall: 100})
	for i, addr := range []Addr{0, 4096, 0, 0, 4096} {
		mode := Mode(i % 2)
		if got, want := fast.Access(0, addr, 160, mode, 0), general.Access(0, addr, 160, mode, 0); got != want {
			t.Errorf("access %d stalls %d, want %d", i, got, want)
		}
	}
}

func TestTheUsualAccessIsAsAnyOther(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := Design{Line: 32, InFlight: 2, WriteHidden: 0.3, Levels: []Level{{Geometry{512, 2}, 1, 0}, {Geometry{8 * units.KiB, 4}, 1, 10}}}
		fast, general := NewSeparate(d, 1, &recorder{stall: 100}), NewSeparate(d, 1, &recorder{stall: 100})
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for step := range 600 { // the outer level overflows near the end
			addr, size, mode := Addr(random.IntN(2000+12*step)), units.Bytes(random.IntN(1<<random.IntN(11))), Mode(random.IntN(8)/7)
			if got, want := fast.Access(0, addr, size, mode, 0), general.accessAny(0, addr, size, mode, 0); got != want || fast.Counts != general.Counts {
				t.Fatalf("step %d: a stall of %d and %+v, want %d and %+v", step, got, fast.Counts, want, general.Counts)
			}
		}
	})
}
