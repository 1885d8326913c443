package cmb

import (
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/sim"
)

func TestReactionIsTheFirstLinkThatAnArrivalMustCross(t *testing.T) {
	homes := []kernel.Home{{Proc: 0}, {Proc: 0}, {Proc: 1}, {Proc: 1}, {Proc: 2}}
	links := &kernel.Links{Out: [][]sim.Link{
		{{To: 1, Lookahead: 5}},                        // receives, and passes on within its processor
		{{To: 2, Lookahead: 1}},                        // sends out, but receives from no other processor
		{{To: 0, Lookahead: 9}, {To: 3, Lookahead: 7}}, // receives, and can send out at once
		{{To: 4, Lookahead: 1}},
		nil, // a sink
	}}
	if got, want := reactionTimes(links, homes, 3), []event.Time{5, 0, event.Forever}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
