package flow

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func TestWhatCameBeforeAnEventChangesItsDelayOnlyIfNodesDraw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		settings := Defaults()
		settings.Variance = 25
		settings.Draws = rapid.SampledFrom([]*string{nil, new("token"), new("node")}).Draw(t, "draws")
		model := New(settings)
		token := Message{
			stream:    newCounter(rapid.Uint64().Draw(t, "stream")),
			direction: rapid.Uint8Max(1).Draw(t, "direction"),
			internal:  rapid.Bool().Draw(t, "internal"),
		}
		lp := sim.LP(rapid.IntRange(0, model.LPs-1).Draw(t, "lp"))
		sendsAfter := func(history uint64) []event.Send[Message] {
			var c sim.Context[Message]
			frame := sim.FrameOf(&c)
			frame.LP, frame.LPs, frame.Random = lp, sim.LP(model.LPs), &history
			frame.Table.Words = slices.Repeat([]uint64{history}, model.TableWords)
			model.Handle(&c, &State{hops: int64(history)}, token)
			return frame.Sends
		}
		first, again := sendsAfter(0), sendsAfter(rapid.Uint64Min(1).Draw(t, "history"))
		nodesDraw := settings.Draws != nil && *settings.Draws == "node"
		if len(first) != 1 || first[0].To != again[0].To || slices.Equal(first, again) == nodesDraw {
			t.Fatalf("sent %v, then %v", first, again)
		}
	})
}
