package conformance

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
)

func runModel[S, M any](t *testing.T, model *sim.Model[S, M], settings string) (*twemu.Result, error) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	return twemu.Run(ctx, twemu.Experiment{Workloads: []twemu.Workload{twemu.Model("test", 100, model)}, Set: strings.Fields("procs=2 handler=120instr " + settings)})
}

// race is a model in which LP 1 runs ahead of a slow LP 0, and so meets a gate that is not open yet.
func race(atGate func(c *sim.Context[int], open bool)) *sim.Model[bool, int] {
	const slow, opens, gate = 0, 1, 2
	return &sim.Model[bool, int]{
		LPs: 2, Lookahead: 1,
		Start: func(c *sim.Context[int], _ *bool) { c.Send(c.Self(), sim.Time(1+6*c.Self()), gate*int(c.Self())) },
		Handle: func(c *sim.Context[int], open *bool, kind int) {
			switch kind {
			case slow:
				c.Spend(sim.Work{Time: 5 * sim.Millisecond})
				c.Send(1, 1, opens)
			case opens:
				*open = true
			case gate:
				atGate(c, *open)
			}
		},
	}
}

func TestAPanicOnAStateThatNeverCommitsDoesNoHarm(t *testing.T) {
	for _, settings := range []string{"machine=ksr2", "machine=myrinet protocol.saving=periodic"} {
		var panics atomic.Int64
		result, err := runModel(t, race(func(_ *sim.Context[int], open bool) {
			if !open {
				panics.Add(1)
				panic("the gate is shut")
			}
		}), settings)
		if err != nil || panics.Load() == 0 || result.Committed != 3 {
			t.Errorf("%s: after %d panics: %v", settings, panics.Load(), err)
		}
	}
}

func TestRealFaultsAreNamed(t *testing.T) {
	for _, c := range []struct {
		fault     func(c *sim.Context[int], open bool)
		protocols string
		want      []string
	}{
		{func(*sim.Context[int], bool) { panic("boom") }, "seq tw cmb ctw", []string{"LP 1, at time 7, panics: boom", "faults_test.go"}},
		{func(c *sim.Context[int], _ bool) { c.Send(9, 1, 0) }, "seq tw", []string{"LP 1, at time 7, sends to LP 9, which does not exist"}},
		{func(c *sim.Context[int], _ bool) { c.Send(0, -1e-30, 0) }, "seq tw", []string{"LP 1, at time 7", "into the past"}},
		{func(c *sim.Context[int], _ bool) { c.Send(0, 0.5, 1) }, "cmb ctw", []string{"LP 1, at time 7, breaks its stated lookahead", "LP 0 with delay 0.5"}},
	} {
		for _, protocol := range strings.Fields(c.protocols) {
			for _, machine := range []string{"sequent", "myrinet", "native"} {
				_, err := runModel(t, race(c.fault), "protocol="+protocol+" machine="+machine)
				for _, want := range c.want {
					if err == nil || !strings.Contains(err.Error(), want) || twemu.IsBadInput(err) {
						t.Errorf("%s on %s: got %v, want %q", protocol, machine, err, want)
					}
				}
			}
		}
	}
}

func TestAModelThatOutgrowsItsBuffersSaysSo(t *testing.T) {
	doubling := &sim.Model[int, int]{
		LPs:   2,
		Start: func(c *sim.Context[int], _ *int) { c.Send(0, 1, 0) },
		Handle: func(c *sim.Context[int], _ *int, _ int) {
			c.Send(0, 1, 0)
			c.Send(1, 1, 0)
		},
	}
	for _, settings := range []string{"machine=ksr2", "machine=ksr2 protocol.pools=receiver", "machine=myrinet protocol.cancellation=lazy", "machine=native"} {
		if _, err := runModel(t, doubling, settings+" protocol.buffers=20"); err == nil || !strings.Contains(err.Error(), "at time 5 it has 41 events pending") {
			t.Errorf("%s: %v", settings, err)
		}
	}
}

func TestTheModelsTimeBarrierHoldsOptimismBack(t *testing.T) {
	var early atomic.Int64
	model := race(func(_ *sim.Context[int], open bool) {
		if !open {
			early.Add(1)
		}
	})
	for _, barrier := range []sim.Time{100, 3} {
		early.Store(0)
		model.Barrier = func(committed sim.Time) sim.Time { return committed + barrier }
		if _, err := runModel(t, model, "machine=sequent"); err != nil || (early.Load() > 0) != (barrier == 100) {
			t.Errorf("with the barrier %v ahead, the gate was met early %d times (%v)", barrier, early.Load(), err)
		}
	}
}

// latestFirst is as perverse as a scheduler can be.
type latestFirst struct{}

func (latestFirst) Reach(tw.View) sim.Time                              { return 5 }
func (latestFirst) Filter(_ tw.View, all []tw.Candidate) []tw.Candidate { return all }
func (latestFirst) Waste(c tw.Candidate) float64                        { return -float64(c.Time) }

func TestAResearchersSchedulerPlugsIn(t *testing.T) {
	tw.RegisterScheduler("latest", func() tw.Scheduler { return latestFirst{} })
	const base = smallPHOLD + " end=500"
	if own, usual := run(t, base, "protocol.scheduler=latest"), run(t, base); own.Efficiency >= usual.Efficiency {
		t.Errorf("its efficiency is %v, and that of ltf %v", own.Efficiency, usual.Efficiency)
	}
}
