package handlertime

import (
	"context"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// round is the opening's groups of light events, timed with the handler and with the stand-in.
type round struct{ handler, standIn []sample }

// sample is one timing of a group.
type sample struct {
	took, heavy units.Duration // apart from its heavy calls, and in them
	check       units.Duration // the slower of the core's checks before and after it
}

// A group is short enough to fall between two interruptions.
const eventsPerGroup = 512

// timeInGroups makes rounds until their result has settled, or for as long as is bearable.
func (o *opening) timeInGroups(ctx context.Context) error {
	const (
		fewest, enough, most = 2, 12, 200
		usual, longest       = 400 * units.Millisecond, 3 * units.Second
	)
	for began := clock.Now(); len(o.events) > 0; {
		var r round
		var err error
		o.timeInstructions()
		if r.handler, err = o.timeGroups(ctx, true); err != nil {
			return err
		}
		if r.standIn, err = o.timeGroups(ctx, false); err != nil {
			return err
		}
		o.rounds = append(o.rounds, r)
		n, spent := len(o.rounds), clock.Since(began)
		if n >= fewest && (n >= most || spent > longest || (n >= enough || spent > usual) && o.doubt(o.mean()) == "") {
			break
		}
	}
	return nil
}

// timeGroups runs the opening once. Heavy calls are timed apart, in both kinds of run.
func (o *opening) timeGroups(ctx context.Context, withHandler bool) ([]sample, error) {
	groups := make([]sample, 0, len(o.events)/eventsPerGroup+1)
	var began, check, heavy units.Duration
	err := o.run(ctx, func(n int) bool {
		if n == 0 {
			check, began = o.core.Check(), clock.Now()
		}
		e := &o.events[n]
		var before units.Duration
		if e.heavy > 0 {
			before = clock.Now()
		}
		if withHandler {
			o.Subject.Handle()
		} else {
			o.standIn(n)
		}
		if e.heavy > 0 {
			took := clock.Since(before)
			if began, heavy = began+took, heavy+took; withHandler {
				least(&e.heavy, took)
			}
		}
		last := n+1 == len(o.events)
		if last || (n+1)%eventsPerGroup == 0 {
			took, after := clock.Since(began), o.core.Check()
			groups = append(groups, sample{took, heavy, max(check, after)})
			heavy, check, began = 0, after, clock.Now()
		}
		return !last
	})
	return groups, err
}
