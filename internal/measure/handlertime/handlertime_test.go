package handlertime

import (
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
	"github.com/twemu/twemu/workloads/mobile"
)

// The difference of two runs means something only if they have the same events.
func TestTheStandInRepeatsTheHandlersEvents(t *testing.T) {
	settings := mobile.Defaults()
	settings.Grain = []sim.Work{{Time: 3600 * units.Second}} // which must not be spent
	s := &sampler[mobile.State, mobile.Message]{model: mobile.New(settings), end: 100, seed: 1}
	if err := s.record(t.Context()); err != nil {
		t.Fatal(err)
	}
	type handler = func(*sim.Context[mobile.Message], *mobile.State, mobile.Message)
	keysUnder := func(h handler) (keys []event.Key) {
		_, err := s.run(t.Context(), func(c *sim.Context[mobile.Message], state *mobile.State, m mobile.Message) {
			keys = append(keys, sim.FrameOf(c).Key)
			h(c, state, m)
			sim.FrameOf(c).Work = sim.Work{}
		})
		if err != nil {
			t.Fatal(err)
		}
		return keys
	}
	if want, got := keysUnder(s.model.Handle), keysUnder(s.replay); len(want) < 500 || len(s.words) == 0 || !slices.Equal(got, want) {
		t.Errorf("the stand-in has %d events and the handler %d, or they differ", len(got), len(want))
	}
}
