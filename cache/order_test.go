package cache

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMovingToTheFrontMatchesAList(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const guard = 0xdeadbeef
		ways := rapid.IntRange(1, 33).Draw(t, "ways")
		want, sets := make([]uint32, ways), [2][]uint32{}
		for i := range sets {
			sets[i] = append(make([]uint32, ways), guard)
		}
		for range 4 * ways {
			key := rapid.Uint32Range(0, uint32(ways+2)).Draw(t, "tag")*0x0fff_fffc | valid | modified
			way := slices.IndexFunc(want, func(entry uint32) bool { return entry|modified == key })
			dropped, state := (way+ways)%ways, rapid.Uint32Range(0, modified).Draw(t, "state")
			wantPushed := want[dropped]
			want = slices.Insert(slices.Delete(want, dropped, dropped+1), 0, key&^modified|state)
			for i, move := range []func([]uint32, uint32) (uint32, bool){moveToFront, moveToFrontByWays} {
				pushed, hit := move(sets[i][:ways], key)
				if sets[i][0] |= state; pushed != wantPushed || hit != (way >= 0) || !slices.Equal(sets[i][:ways], want) || sets[i][ways] != guard {
					t.Fatalf("version %d pushed %x, hit %v, and left %x; want %x and %x", i, pushed, hit, sets[i], wantPushed, want)
				}
			}
		}
	})
}
