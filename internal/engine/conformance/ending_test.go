package conformance

import (
	"sync/atomic"
	"testing"

	"github.com/twemu/twemu/sim"
)

// LP 0 is slow, so LP 1 runs far beyond time 10.5 before the stop there is known.
func TestAStopLeavesNoTraceOfLaterEvents(t *testing.T) {
	const tick, stop, irrevocable = 0, 1, 2
	for _, settings := range everywhere {
		var late atomic.Int64
		r, err := runModel(t, &sim.Model[bool, int]{
			LPs: 2, Lookahead: 1000, Stoppable: true,
			Start: func(c *sim.Context[int], _ *bool) {
				if c.Send(c.Self(), 1, tick); c.Self() == 0 {
					c.Send(0, 10.5, stop)
				} else {
					c.SendIrrevocable(1, 30, irrevocable)
				}
			},
			Handle: func(c *sim.Context[int], spoilt *bool, kind int) {
				switch *spoilt = c.Now() > 10.5; kind {
				case tick:
					c.Spend(sim.Work{Time: sim.Duration(1-c.Self()) * 200 * sim.Microsecond})
					c.Send(c.Self(), 1, tick)
					c.Output(tick)
				case stop:
					c.Stop()
				case irrevocable:
					late.Add(1)
				}
			},
			Output: func(_ sim.LP, at sim.Time, _ int) { late.Add(int64(at / 11)) },
			Results: func(spoilt []bool, end sim.Time) map[string]float64 {
				if spoilt[0] || spoilt[1] {
					late.Add(1)
				}
				return map[string]float64{"end": float64(end)}
			},
		}, settings+" end=inf")
		if err != nil {
			t.Fatalf("%s: %v", settings, err)
		}
		if r.Committed != 21 || r.Ending != "stopped" || *r.EndedAt != 10.5 || r.Model["end"] != 10.5 || late.Load() != 0 {
			t.Errorf("%s: %d events, %s at %v, %v, and %d traces", settings, r.Committed, r.Ending, *r.EndedAt, r.Model, late.Load())
		}
	}
}

func TestAResultSaysHowTheRunEnded(t *testing.T) {
	m := &sim.Model[bool, int]{
		LPs: 2, Lookahead: 1, Start: func(c *sim.Context[int], _ *bool) { c.Send(c.Self(), 0.5, 7*int(c.Self())) },
		Handle: func(c *sim.Context[int], _ *bool, left int) {
			if left > 0 {
				c.Send(1-c.Self(), 1, left-1)
			}
		},
	}
	for _, settings := range everywhere {
		for end, want := range map[string]struct {
			ending string
			at     float64
		}{"5": {"reached_end", 5}, "7.5": {"reached_end", 7.5}, "100": {"out_of_events", 7.5}, "inf": {"out_of_events", 7.5}} {
			if r, err := runModel(t, m, settings+" end="+end); err != nil {
				t.Errorf("%s: %v", settings, err)
			} else if r.Ending != want.ending || *r.EndedAt != want.at {
				t.Errorf("%s, end %s: %s at %v", settings, end, r.Ending, *r.EndedAt)
			}
		}
	}
}
