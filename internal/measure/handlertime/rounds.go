package handlertime

import (
	"context"
	"fmt"
	"math"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// round is the time of each group of the opening's light events, with the handler and with the stand-in.
type round struct{ Handler, StandIn []units.Duration }

// A group is short enough to fall between two interruptions.
const eventsPerGroup = 512

// agreement is the share of the mean cost within which two halves of the rounds must agree.
const agreement = 0.05

// timeInGroups makes rounds until their result has settled, or for as long as is bearable.
func (o *opening) timeInGroups(ctx context.Context) error {
	const (
		fewest, enough, most = 2, 8, 64
		usual, longest       = 600 * units.Millisecond, 2500 * units.Millisecond
	)
	for began := clock.Now(); len(o.events) > 0; {
		var r round
		var err error
		o.core.calibrate()
		if r.Handler, err = o.timeGroups(ctx, true); err != nil {
			return err
		}
		if r.StandIn, err = o.timeGroups(ctx, false); err != nil {
			return err
		}
		o.rounds = append(o.rounds, r)
		n, spent := len(o.rounds), clock.Since(began)
		if n >= fewest && (n >= most || spent > longest || (n >= enough || spent > usual) && o.doubt(o.mean()) == "") {
			break
		}
	}
	o.core.calibrate()
	return nil
}

// timeGroups runs the opening once. Heavy calls are timed apart, in both kinds of run.
func (o *opening) timeGroups(ctx context.Context, withHandler bool) ([]units.Duration, error) {
	groups := make([]units.Duration, 0, len(o.events)/eventsPerGroup+1)
	var began units.Duration
	err := o.run(ctx, func(n int) bool {
		if n == 0 {
			began = clock.Now()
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
			if began += took; withHandler {
				e.heavy = max(min(e.heavy, took), 1)
			}
		}
		last := n+1 == len(o.events)
		if last || (n+1)%eventsPerGroup == 0 {
			now := clock.Now()
			groups, began = append(groups, now-began), now
		}
		return !last
	})
	return groups, err
}

func everyRound(int) bool { return true }

// level returns the mean picoseconds of a light call, by the fastest that each group has been in some of the rounds.
func (o *opening) level(counts func(round int) bool) float64 {
	var difference float64
	for group := 0; group*eventsPerGroup < len(o.events); group++ {
		handler, standIn := platform.Never, platform.Never
		for i, r := range o.rounds {
			if counts(i) && group < min(len(r.Handler), len(r.StandIn)) { // a model that is not deterministic may end early
				handler, standIn = min(handler, r.Handler[group]), min(standIn, r.StandIn[group])
			}
		}
		difference += float64(handler - standIn)
	}
	light, _ := o.counts()
	return difference / float64(max(light, 1))
}

// counts returns the number of the opening's light calls, and the picoseconds of its heavy ones.
func (o *opening) counts() (light int, heavy float64) {
	for _, e := range o.events {
		if heavy += float64(e.heavy); e.heavy == 0 {
			light++
		}
	}
	return light, heavy
}

// mean returns the picoseconds of the opening's mean call.
func (o *opening) mean() float64 {
	light, heavy := o.counts()
	return (o.level(everyRound)*float64(light) + heavy) / float64(len(o.events))
}

// doubt says why the level is too uncertain beside a mean cost, if it is.
func (o *opening) doubt(mean float64) string {
	const negligible = float64(units.Nanosecond)
	if len(o.events) == 0 {
		return ""
	}
	light, _ := o.counts()
	gap := math.Abs(o.level(func(i int) bool { return i%2 == 0 })-o.level(func(i int) bool { return i%2 == 1 })) * float64(light) / float64(len(o.events))
	if gap <= max(agreement*mean, negligible) {
		return ""
	}
	return fmt.Sprintf("two halves of the measurement differ by %.0f%%", 100*gap/max(mean, negligible))
}
