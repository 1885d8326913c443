package model

import (
	"math"
	"testing"

	"github.com/twemu/twemu/internal/study/suite/models/modeltest"
	"github.com/twemu/twemu/sim"
)

// quickestTimes is the Bellman-Ford algorithm.
func quickestTimes(c city, from sim.LP, queues [directions]sim.Time) map[sim.LP]sim.Time {
	times := map[sim.LP]sim.Time{from: 0}
	for changed := true; changed; {
		changed = false
		for at := range times {
			for d, s := range c[at].streets {
				time := times[at] + s.time
				if at == from {
					time += queues[d]
				}
				if known, seen := times[s.to]; s.exists() && (!seen || time < known) {
					times[s.to], changed = time, true
				}
			}
		}
	}
	return times
}

func TestRoutesAreQuickest(t *testing.T) {
	c, random, cut := newCity(24), sim.NewStream(1), 0
	for range 50 {
		from, to := sim.LP(random.IntN(len(c))), sim.LP(random.IntN(len(c)/8))
		queues := [directions]sim.Time{random.Delay(60), random.Delay(60), random.Delay(60), random.Delay(60)}
		at, time, turns := from, sim.Time(0), 0
		for way, rest, ok := c.quickest(from, to, queues).next(); ok; way, rest, ok = rest.next() {
			if at == from {
				time += queues[way]
			}
			at, time, turns = c[at].streets[way].to, time+c[at].streets[way].time, turns+1
		}
		if at != to && turns == mostTurns {
			time += quickestTimes(c, at, [directions]sim.Time{})[to]
			at, cut = to, cut+1
		}
		if want := quickestTimes(c, from, queues)[to]; at != to || math.Abs(float64(time-want)) > 1e-9 {
			t.Errorf("from %d to %d: the route reaches %d in %v s, want %v s", from, to, at, time, want)
		}
	}
	if cut == 0 {
		t.Error("no route was longer than a message holds")
	}
}

func TestTheRushHourAddsTripsAndNoVehicleIsLost(t *testing.T) {
	s := Defaults()
	s.Side, s.Trips = 12, 6
	run := modeltest.Run(t, New(s), End)
	got, driving := run.Results, 0.0
	for _, m := range run.Pending {
		if m.kind == vehicle {
			driving++
		}
	}
	want := float64(s.Side*s.Side) * s.Trips * (End + (s.Rush-1)*rushLength/2) / 3600
	if got["departed"] != got["arrived"]+driving || driving > want/10 || math.Abs(got["departed"]/want-1) > 0.05 || got["replanned"] == 0 {
		t.Errorf("want about %.0f trips and some new routes; have %v, and %v still driving", want, got, driving)
	}
}
