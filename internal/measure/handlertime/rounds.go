package handlertime

import (
	"context"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// round is one more timing of the opening: of its groups of light events, with the handler
// and with the stand-in, and of each heavy call.
type round struct{ handler, standIn, heavy []sample }

// sample is a time, and the slower of the core's checks before and after it.
type sample struct{ took, check units.Duration }

// A group is short enough to fall between two interruptions.
const eventsPerGroup = 512

// timeInGroups makes rounds until their result has settled, or for as long as is bearable.
func (o *opening) timeInGroups(ctx context.Context) error {
	const (
		fewest, several, enough, most = 2, 6, 12, 200
		usual, longest                = 400 * units.Millisecond, 3 * units.Second
	)
	for began := clock.Now(); len(o.events) > 0; {
		var r round
		var err error
		o.timeInstructions()
		if r.handler, r.heavy, err = o.timeGroups(ctx, true); err != nil {
			return err
		}
		if r.standIn, _, err = o.timeGroups(ctx, false); err != nil {
			return err
		}
		o.rounds = append(o.rounds, r)
		n, spent := len(o.rounds), clock.Since(began)
		if n >= fewest && (n >= most || spent > longest || (n >= enough || n >= several && spent > usual) && o.doubt(o.mean()) == "") {
			break
		}
	}
	return nil
}

// timeGroups runs the opening once. Heavy calls are timed apart, in both kinds of run.
func (o *opening) timeGroups(ctx context.Context, handled bool) (groups, heavy []sample, err error) {
	groups, heavy = make([]sample, 0, len(o.events)/eventsPerGroup+1), make([]sample, 0, len(o.heavy))
	handle := o.standIn
	if handled {
		handle = func(int) { o.Subject.Handle() }
	}
	var began, check, worst, unchecked units.Duration
	err = o.run(ctx, func(n int) bool {
		if n == 0 {
			check = o.core.Check()
			worst, began = check, clock.Now()
		}
		if !o.events[n].heavy {
			handle(n)
		} else {
			before := clock.Now()
			handle(n)
			s := sample{clock.Since(before), check}
			if unchecked += s.took; unchecked > checkEvery {
				check, unchecked = o.core.Check(), 0
				s.check, worst = max(s.check, check), max(worst, check)
				began += clock.Since(before) - s.took
			}
			heavy, began = append(heavy, s), began+s.took
		}
		last := n+1 == len(o.events)
		if last || (n+1)%eventsPerGroup == 0 {
			took := clock.Since(began)
			check = o.core.Check()
			groups = append(groups, sample{took, max(worst, check)})
			worst, began = check, clock.Now()
		}
		return !last
	})
	return withNeighbours(groups), withNeighbours(heavy), err
}

// withNeighbours gives each sample the slowest of its own and its neighbours' checks.
// Two checks alone may both fall into a stranger's pauses.
func withNeighbours(samples []sample) []sample {
	var before units.Duration
	for i := range samples {
		own := samples[i].check
		samples[i].check, before = max(before, own, samples[min(i+1, len(samples)-1)].check), own
	}
	return samples
}
