package conformance

import (
	"testing"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/sim"
)

// uneven has 16 LPs that each tick by themselves. Heavy events take a thousand times what
// the others do, so these tests hold on a busy computer too.
func uneven(heavy func(lp sim.LP, now sim.Time) bool) *sim.Model[int, int] {
	return &sim.Model[int, int]{
		LPs: 16, Lookahead: 1,
		Start: func(c *sim.Context[int], _ *int) { c.Send(c.Self(), c.Random().Delay(1), 0) },
		Handle: func(c *sim.Context[int], x *int, _ int) {
			if heavy(c.Self(), c.Now()) {
				for i := range 100_000 {
					*x = *x*3 + i
				}
			}
			c.Send(c.Self(), 1, 0)
		},
	}
}

func runUneven(t *testing.T, name string, model *sim.Model[int, int], settings ...string) *twemu.Result {
	t.Helper()
	r, err := twemu.Run(t.Context(), twemu.Experiment{Workloads: []twemu.Workload{twemu.Model(name, 50, model)}, Set: append(settings, "machine=multicore")})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestOneBusyLPCapsTheSpeedup(t *testing.T) {
	r := runUneven(t, "hub", uneven(func(lp sim.LP, _ sim.Time) bool { return lp == 5 }), "procs=16")
	if h := r.Handlers; *r.Speedup > 1.3 || h.BusiestLP != 5 || h.BusiestShare < 0.8 {
		t.Errorf("the speedup is %.2f, with the handlers %+v", *r.Speedup, h)
	}
	var light, heavy int
	err := r.Plan.Pilot(t.Context(), nil, func(e kernel.Committed) {
		if float64(e.Work.Instructions) > 10_000 && e.LP == 5 {
			heavy++
		} else if e.Work.Instructions > 0 && e.LP != 5 {
			light++
		}
	})
	if err != nil || heavy < 45 || int64(light+heavy) != r.Committed {
		t.Errorf("the pilot has %d heavy and %d light events with a cost, of %d (%v)", heavy, light, r.Committed, err)
	}
}

func TestHeavyEventsAfterTheOpeningAreCharged(t *testing.T) {
	const end = "end=7000" // over 100,000 events
	late := runUneven(t, "late", uneven(func(_ sim.LP, now sim.Time) bool { return now > 6900 }), "protocol=seq", end)
	work := late.Breakdown["useful_work"]
	if early, err := late.Plan.Until(6900).Run(t.Context(), experiment.Options{NoBaseline: true}); err != nil || early.Breakdown["useful_work"] > work/3 {
		t.Errorf("of %g s of work, %g s come before the heavy events (%v)", work, early.Breakdown["useful_work"], err)
	}
}

func TestPlacementByTrafficSpreadsMeasuredLoad(t *testing.T) {
	model := uneven(func(lp sim.LP, _ sim.Time) bool { return lp < 4 })
	blocks, spread := runUneven(t, "crowd", model, "procs=4"), runUneven(t, "crowd", model, "procs=4", "placement=traffic")
	if *blocks.Speedup > 1.3 || *spread.Speedup < 2.5 {
		t.Errorf("the speedup is %.2f in blocks, and %.2f by traffic", *blocks.Speedup, *spread.Speedup)
	}
}
