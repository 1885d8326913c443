package resource

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/units"
)

func TestSlotsMatchAListOfEverySlot(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := units.Duration(rapid.IntRange(1, 9).Draw(t, "width"))
		slots, taken := NewSlots(width, Shared), map[units.Duration]bool{}
		var want Usage
		for range rapid.IntRange(1, 200).Draw(t, "requests") {
			at := units.Duration(rapid.IntRange(0, 1000).Draw(t, "at"))
			n := rapid.OneOf(rapid.IntRange(1, 3), rapid.IntRange(60, 130)).Draw(t, "n")
			slot := at / width
			for left := n; left > 0; slot++ {
				if !taken[slot] {
					taken[slot] = true
					left--
				}
			}
			wait := max(0, (slot-units.Duration(n))*width-at)
			if got := slots.Take(at, n); got != wait {
				t.Fatalf("waited %v, want %v", got, wait)
			}
			want = Usage{want.Requests + 1, want.Busy + units.Duration(n)*width, want.Waited + float64(wait)}
		}
		if got := slots.Usage(); got != want {
			t.Fatalf("usage %+v, want %+v", got, want)
		}
	})
}

func TestAProcessorFarAheadDelaysNobody(t *testing.T) {
	const width = 100 * units.Nanosecond
	slots := NewSlots(width, Alone)
	slots.Take(1000*64*Alone*width, 64) // the same word of the table as time zero
	if wait := slots.Take(0, 1); wait != 0 {
		t.Errorf("waited %v for a request in the future", wait)
	}
}

func TestTimelineMatchesAListOfEveryPicosecond(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var timeline Timeline
		var past, blocked units.Duration
		busy := map[units.Duration]bool{}
		pace, reach := rapid.IntRange(0, 20).Draw(t, "pace"), rapid.IntRange(0, 400).Draw(t, "reach")
		for range rapid.IntRange(1, 150).Draw(t, "requests") {
			past += units.Duration(rapid.IntRange(0, pace).Draw(t, "advance"))
			at := past + units.Duration(rapid.IntRange(0, reach).Draw(t, "lead"))
			length := units.Duration(rapid.IntRange(1, 8).Draw(t, "length"))
			if rapid.IntRange(0, 9).Draw(t, "kind") == 0 {
				timeline.Block(at, at+3*length)
				for i := range 3 * length {
					if !busy[at+i] {
						busy[at+i], blocked = true, blocked+1
					}
				}
				continue
			}
			start := at
			for end := at; end < start+length; end++ {
				if busy[end] {
					start = end + 1
				}
			}
			for i := range length {
				busy[start+i] = true
			}
			if got := timeline.Reserve(at, length, past); got != start {
				t.Fatalf("starts at %v, want %v", got, start)
			}
		}
		if timeline.Busy != units.Duration(len(busy))-blocked {
			t.Fatalf("busy for %v, want %dps less %v", timeline.Busy, len(busy), blocked)
		}
	})
}

func TestTimelineForgetsThePast(t *testing.T) {
	var timeline Timeline
	for now := units.Duration(0); now < 100_000; now += 10 {
		timeline.Reserve(now+25, 3, now)
	}
	if cap(timeline.spans) > len(timeline.inline) {
		t.Errorf("has grown to %d spans", cap(timeline.spans))
	}
}
