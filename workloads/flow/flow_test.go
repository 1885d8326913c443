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

func TestAnEventSendsTheSameWhateverCameBeforeIt(t *testing.T) {
	settings := Defaults()
	settings.Variance = 25
	model := New(settings)
	rapid.Check(t, func(t *rapid.T) {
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
		if first, again := sendsAfter(0), sendsAfter(rapid.Uint64().Draw(t, "history")); len(first) != 1 || !slices.Equal(first, again) {
			t.Fatalf("sent %v, then %v", first, again)
		}
	})
}
