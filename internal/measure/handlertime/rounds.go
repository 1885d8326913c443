package handlertime

import (
	"context"

	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// round is one more timing of the opening: with the handler, with the stand-in and, if the
// model has much data, with the handler at each half of the LPs only.
type round struct {
	handler, standIn timing
	halves           [2]timing
}

// timing is one run of the opening: its groups of light events, and each heavy call.
type timing struct {
	groups, heavy []sample
	allocated     units.Bytes
}

// sample is a time, at the clock rate that the measurement began with, and the highest load around it.
type sample struct {
	took units.Duration
	load sharedcore.Load
}

// A group is short enough to fall between two interruptions.
const eventsPerGroup = 512

// timeInGroups makes rounds until their result has settled, or for as long as is bearable.
func (o *opening) timeInGroups(ctx context.Context) error {
	const (
		fewest, several, enough, most = 2, 8, 16, 200
		stride                        = 4 // judging takes time too
		usual, longest                = 400 * units.Millisecond, 2 * units.Second
	)
	for began := clock.Now(); len(o.events) > 0; {
		if err := o.addRound(ctx); err != nil {
			return err
		}
		n, spent := len(o.rounds), clock.Since(began)
		due := n%stride == 0 && (n >= enough || n >= several && spent > usual)
		if n >= fewest && (n >= most || spent > longest || due && o.doubt(o.mean()) == "") {
			break
		}
	}
	return nil
}

func (o *opening) addRound(ctx context.Context) (err error) {
	var r round
	o.timeInstructions()
	if r.handler, err = o.timeGroups(ctx, func(int) { o.Subject.Handle() }); err != nil {
		return err
	}
	if r.standIn, err = o.timeGroups(ctx, o.standIn); err != nil {
		return err
	}
	for half := 0; o.halfOf != nil && half < len(r.halves) && err == nil; half++ {
		r.halves[half], err = o.timeGroups(ctx, func(n int) {
			if int(o.halfOf[*o.call.LP]) == half {
				o.Subject.Handle()
			} else {
				o.standIn(n)
			}
		})
	}
	o.rounds = append(o.rounds, r)
	return err
}

// timeGroups runs the opening once. Heavy calls are timed apart.
func (o *opening) timeGroups(ctx context.Context, handle func(n int)) (timing, error) {
	t := timing{groups: make([]sample, 0, o.groups()), heavy: make([]sample, 0, len(o.heavy))}
	var began, unchecked units.Duration
	var load, worst sharedcore.Load
	err := o.run(ctx, func(n int) bool {
		if n == 0 {
			t.allocated, load = -platform.Allocated(), o.check()
			worst, began = load, clock.Now()
		}
		if !o.events[n].heavy {
			handle(n)
		} else {
			before := clock.Now()
			handle(n)
			took, loadBefore := clock.Since(before), load
			if unchecked += took; unchecked > checkEvery {
				load, unchecked = o.check(), 0
				worst = max(worst, load)
			}
			t.heavy = append(t.heavy, sample{o.pace.steady(took), max(loadBefore, load)})
			began += clock.Since(before)
		}
		last := n+1 == len(o.events)
		if last || (n+1)%eventsPerGroup == 0 {
			took := clock.Since(began)
			load = o.check()
			t.groups = append(t.groups, sample{o.pace.steady(took), max(worst, load)})
			if last {
				t.allocated += platform.Allocated()
			}
			worst, began = load, clock.Now()
		}
		return !last
	})
	spreadLoads(t.groups)
	spreadLoads(t.heavy)
	return t, err
}

// spreadLoads gives each sample the highest of its own and its neighbours' loads.
// Two checks alone may both fall into a stranger's pauses.
func spreadLoads(samples []sample) {
	var before sharedcore.Load
	for i := range samples {
		own := samples[i].load
		samples[i].load, before = max(before, own, samples[min(i+1, len(samples)-1)].load), own
	}
}
