package cache

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/units"
)

func TestDirectoryMatchesSortedLists(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const lines, holders = 3, 4100
		d := NewDirectory(NewSpace(1, units.KiB, units.KiB), 64, holders)
		var want [lines][]int
		anyHolder := rapid.SampledFrom([]int{0, 1, 63, 64, 65, 1087, holders - 1})
		for range 100 {
			line, holder := rapid.IntRange(0, lines-1).Draw(t, "line"), anyHolder.Draw(t, "holder")
			h := d.Of(uint64(line) * 1000)
			at, had := slices.BinarySearch(want[line], holder)
			end, lowest := anyHolder.Draw(t, "end")+1, -1
			if at < len(want[line]) && want[line][at] < end {
				lowest = want[line][at]
			}
			if d.Has(*h, holder) != had || d.Within(*h, holder, end) != lowest || (*h == 0) != (len(want[line]) == 0) {
				t.Fatalf("wrong about %d up to %d in %v", holder, end, want[line])
			}
			others := slices.DeleteFunc(slices.Clone(want[line]), func(other int) bool { return other == holder })
			switch step := rapid.IntRange(0, 9).Draw(t, "step"); {
			case step == 9:
				if got := d.Claim(h, holder, nil); !slices.Equal(got, others) {
					t.Fatalf("claimed from %v, want %v", got, others)
				}
				want[line] = []int{holder}
			case step > 5 || had:
				d.Remove(h, holder)
				want[line] = others
			default:
				d.Add(h, holder)
				want[line] = slices.Insert(others, at, holder)
			}
		}
		if vectors := len(d.vectors) / d.vectorWords; vectors > lines {
			t.Fatalf("%d bit vectors for %d lines", vectors, lines)
		}
	})
}

func TestSectoredMatchesAListOfBlocks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const sets = 4
		ways := rapid.IntRange(1, 5).Draw(t, "ways")
		fast := NewSectored(Geometry{units.Bytes(sets*ways) * units.KiB, ways}, units.KiB)
		naive := naiveCache{sets: sets, ways: ways}
		for _, block := range rapid.SliceOfN(rapid.Uint64Range(0, 40), 100, 100).Draw(t, "blocks") {
			had := naive.has(block)
			wantVictim, displaced := naive.put(block)
			if (fast.Find(block) != nil) != had {
				t.Fatalf("block %d: want present %v", block, had)
			}
			frame := fast.Use(block)
			if !had {
				var victim uint64
				var sectors uint32
				frame, victim, sectors = fast.Allocate(block)
				if displaced != (sectors != 0) || displaced && (victim != wantVictim || sectors != uint32(victim+1)) {
					t.Fatalf("displaced %d with sectors %b, want %d (%v)", victim, sectors, wantVictim, displaced)
				}
				frame.Present += uint32(block + 1)
			}
			if frame != fast.Recent(block) || frame.Present != uint32(block+1) {
				t.Fatalf("block %d has the frame %+v", block, frame)
			}
		}
	})
}
