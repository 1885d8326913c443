package conformance

import (
	"math"
	"strings"
	"testing"

	"github.com/twemu/twemu/sim"
)

func TestABindingLimitIsNamedAndCanBeLifted(t *testing.T) {
	const (
		ring   = "machine=ethernet machine.cores_per_node=1 machine.caches[2].shared_by=1 machine.network.latency=2ms procs=4 end=40 workload.topology=ring workload.lps=1024 workload.population=4096 workload.lookahead=1 workload.remote=0.1"
		source = "machine=ethernet procs=4 end=300 workload=multistage workload.stages=3"
	)
	for _, c := range []struct{ base, limit, lifted string }{
		{ring, "protocol.max_uncommitted", "protocol.max_uncommitted=100000"},
		{ring, "protocol.max_uncommitted", "protocol.buffers=100000"},
		{ring + " protocol.memory=16KiB protocol.max_uncommitted=100000 end=10", "protocol.memory", "protocol.memory=1GiB"},
		{ring + " protocol.buffers=1500 end=10", "protocol.buffers", "protocol.buffers=100000"},
		{source + " protocol=cmb protocol.max_ahead=2", "protocol.max_ahead", "protocol.max_ahead=100000"},
		{"machine=multicore procs=4 end=40 workload.lookahead=1 protocol=cmb protocol.max_ahead=16", "protocol.max_ahead", "protocol.max_ahead=5000"},
		{source + " protocol=ctw protocol.algorithm=successors", "protocol.pace", "protocol.pace=100000"},
	} {
		bound, free := run(t, c.base), run(t, c.base, c.lifted)
		if bound.Limits[c.limit] == 0 || !strings.Contains(strings.Join(bound.Warnings, ""), c.limit) {
			t.Errorf("%s: the limits are %v, and the warnings %q", c.base, bound.Limits, bound.Warnings)
		}
		if len(free.Limits) > 0 || free.Seconds > bound.Seconds/1.05 {
			t.Errorf("%s takes the time from %g to %g s, with the limits %v", c.lifted, bound.Seconds, free.Seconds, free.Limits)
		}
	}
}

func TestMemoryIsBudgetedPerNode(t *testing.T) {
	const base = "machine=ethernet machine.network.latency=2ms procs=4 end=5 workload.lookahead=1 workload.state=1000B protocol.memory=64KiB"
	for cores, want := range map[string]string{"1": "62 uncommitted events", "2": "31 uncommitted events"} {
		r := run(t, base, "machine.caches[2].shared_by=1 machine.cores_per_node="+cores)
		if !strings.Contains(strings.Join(r.Warnings, ""), want) {
			t.Errorf("with %s cores in a node: %q", cores, r.Warnings)
		}
	}
}

// ticking has 16 LPs that pass events round a ring.
func ticking(first sim.Time, handle func(c *sim.Context[int], next sim.LP)) *sim.Model[int, int] {
	const lps = 16
	return &sim.Model[int, int]{
		LPs:    lps,
		Start:  func(c *sim.Context[int], _ *int) { c.Send(c.Self(), first, 0) },
		Handle: func(c *sim.Context[int], _ *int, _ int) { handle(c, (c.Self()+1)%lps) },
	}
}

func TestUndoneWorkIsSummedWithoutOverflow(t *testing.T) {
	r := run(t, "machine=multicore procs=16 end=500 workload.lps=16 workload.population=16 workload.grain=1800s")
	if r.Speedup != nil || !strings.Contains(strings.Join(r.Warnings, ""), "in the sequential baseline the emulated clock passed") {
		t.Errorf("a baseline of 160 days gives the warnings %q", r.Warnings)
	}
	if 1800*float64(r.RolledBack) < math.MaxInt64/1e12 || math.Abs(r.UndoneGrain-1800) > 1e-6 {
		t.Errorf("%d events of %g s were undone", r.RolledBack, r.UndoneGrain)
	}
}

func TestWorkBeyondTheClockIsRefused(t *testing.T) {
	for want, work := range map[string]sim.Work{"passed 53 days": {Instructions: math.MaxInt64 / 2}, "more than the 106 days": {Time: math.MaxInt64}} {
		_, err := runModel(t, ticking(1, func(c *sim.Context[int], _ sim.LP) {
			if c.Self() == 0 {
				c.Spend(work)
				c.Spend(work)
			}
		}), "machine=multicore")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives %v", work, err)
		}
	}
}

func TestRoundedDelaysAreWarnedOf(t *testing.T) {
	for want, send := range map[string]func(*sim.Context[int], sim.LP){
		"asks for a delay of 0.1 and gets 0.125": func(c *sim.Context[int], next sim.LP) { c.Send(next, 0.1, 0) },
		"only a few steps of 0.125":              func(c *sim.Context[int], next sim.LP) { c.SendAt(next, c.Now()+0.1, 0) },
		"":                                       func(c *sim.Context[int], next sim.LP) { c.Send(next, 0.25, 0); c.SendAt(next, c.Now()+9, 0) },
	} {
		r, err := runModel(t, ticking(1e15, send), "machine=sequent end=1000000000000004")
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(r.Warnings, ""); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAPlacementForOneCountOfProcessorsRunsAndEmptyOnesAreWarnedOf(t *testing.T) {
	model := ticking(1, func(c *sim.Context[int], next sim.LP) { c.Send(next, 1, 0) })
	model.Lookahead, model.Place = 1, func(lp sim.LP, _, _ int) int { return int(lp) / 4 }
	for settings, want := range map[string]string{
		"procs=4":                   "",
		"procs=4 protocol=cmb":      "",
		"procs=6":                   "there is no LP on 2 of the 6 processors: the placement leaves them out",
		"procs=20 placement=blocks": "there is no LP on 4 of the 20 processors: the model has only 16 LPs",
	} {
		r, err := runModel(t, model, "machine=ksr2 "+settings)
		if err != nil {
			t.Fatalf("%s: %v", settings, err)
		}
		if got := strings.Join(r.Warnings, ""); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", settings, got, want)
		}
	}
}
