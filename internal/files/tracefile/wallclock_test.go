package tracefile

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// timedRun traces one chain of events round 16 LPs, on a counter that stood at boot seconds when it began.
func timedRun(t *testing.T, boot float64, events int, cost func(e int, lp uint32) float64) (_ *Trace, running units.Duration) {
	random, now, records := rand.New(rand.NewPCG(1, 2)), boot, []rossEvent{{}}
	for e := range events {
		lp := random.Uint32N(16)
		now += cost(e, lp)
		records = append(records, rossEvent{From: records[e].To, To: lp, Sent: float32(e), Received: float32(e + 1), Wall: float32(now)})
	}
	trace, err := readROSS(rossFile(records[1:]...))
	if err != nil {
		t.Fatal(err)
	}
	return trace, units.Duration((now - boot) * float64(units.Second))
}

func TestTheWallClockSharesTheWorkOut(t *testing.T) {
	const events, light, engine = 40_000, 10e-6, 4e-6
	for name, c := range map[string]struct {
		boot    float64
		isHeavy func(e int, lp uint32) bool
		heavy   float64
	}{
		"rare events, longer than a tick": {3000, func(e int, _ uint32) bool { return e%500 == 250 }, 5e-3},
		"an LP, far below a tick":         {9000, func(_ int, lp uint32) bool { return lp == 3 }, 150e-6},
		"a phase, far below a tick":       {9000, func(e int, _ uint32) bool { return e > events/2 }, 50e-6},
	} {
		cost := func(e int, lp uint32) float64 { return map[bool]float64{false: light, true: c.heavy}[c.isHeavy(e, lp)] }
		trace, running := timedRun(t, c.boot, events, cost)
		work := trace.WithRunningTime(running, units.Duration(events*engine*1e12)).work
		var got, want [2]float64
		for e, event := range trace.events {
			kind := map[bool]int{true: 1}[c.isHeavy(e, uint32(event.lp))]
			got[kind], want[kind] = got[kind]+work[e].Time.Seconds(), want[kind]+cost(e, uint32(event.lp))-engine
		}
		if all := want[0] + want[1]; math.Abs(got[0]+got[1]-all) > 0.001*all || math.Abs(got[1]-want[1]) > 0.06*all {
			t.Errorf("%s: light and heavy events have %v s, want %v", name, got, want)
		}
	}
}

func TestChanceMakesNoLPHeavy(t *testing.T) {
	trace, running := timedRun(t, 9000, 10_000, func(int, uint32) float64 { return 10e-6 })
	for e, work := range trace.WithRunningTime(running, 0).work {
		if work.Time < 8*sim.Microsecond || work.Time > 12*sim.Microsecond {
			t.Fatalf("event %d has %v, want 10us", e, work)
		}
	}
}

func TestAWallClockThatCannotTell(t *testing.T) {
	for want, cost := range map[string]func(int, uint32) float64{
		"too coarse":          func(int, uint32) float64 { return 1e-6 },
		"not of a sequential": func(e int, _ uint32) float64 { return float64(e%7 - 1) },
	} {
		if trace, _ := timedRun(t, 9000, 1000, cost); !strings.Contains(trace.WallClock().Problem, want) {
			t.Errorf("got %+v, want %s", *trace.WallClock(), want)
		}
	}
}
