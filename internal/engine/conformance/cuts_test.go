package conformance

import (
	"maps"
	"math"
	"reflect"
	"sort"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/sim"
)

func survey(t *rapid.T, m *trial) *kernel.Survey {
	s, err := m.erased().Survey(t.Context(), kernel.Job{Machine: platformOf(t, "native", 1), End: m.End, Seed: m.Seed}, kernel.Prices{Call: 1})
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestASurveyHasTheSequentialHistoryAndCountsItsParts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape := drawShape(t, false)
		shape.LPs = min(shape.LPs, 8)
		want, model := sequentialHistory(t, shape), shape.build()
		s := survey(t, model)
		if o := s.Outcome; o.Digest != want.Digest || o.Ending != want.Ending || o.EndedAt != want.EndedAt || !maps.Equal(o.Model, want.Model) || model.outputs != want.model.outputs {
			t.Fatalf("%+v, want %+v", o, want.Outcome)
		}
		before := func(time sim.Time) int64 {
			return int64(sort.Search(len(want.events), func(i int) bool { return want.events[i].Key.Time >= time }))
		}
		var events int64
		for _, b := range s.Blocks {
			if before(b.From) != events {
				t.Fatalf("a block begins at %v, after %d events and not %d", b.From, before(b.From), events)
			}
			events += b.Events
		}
		if events != want.Committed {
			t.Fatalf("the blocks have %d events of %d", events, want.Committed)
		}
		for _, cut := range s.Cuts {
			for _, m := range append(cut.Ahead, kernel.Milestone{Time: cut.Time}) {
				if before(m.Time) != cut.Events+m.Events {
					t.Fatalf("%+v after a cut at %d events; %d precede it", m, cut.Events, before(m.Time))
				}
			}
		}
	})
}

func TestEveryEngineGoesOnFromACutToTheSameEnd(t *testing.T) {
	t.Parallel()
	for _, family := range families {
		t.Run(family.name, rapid.MakeCheck(func(t *rapid.T) {
			shape := drawShape(t, family.conservative)
			shape.LPs = min(shape.LPs, 8)
			s := survey(t, shape.build())
			if len(s.Cuts) == 0 {
				return
			}
			cut, procs, name := pick(t, "cut", s.Cuts...), pick(t, "procs", 4, 2, 1, 7), pick(t, "machine", "ksr2", "myrinet", "multicore", "infiniband")
			settings := family.draw(t, procs, 1<<16)
			from := func(marks *kernel.Marks) *kernel.Outcome {
				return must(t, shape.build().under(settings), kernel.Job{Machine: platformOf(t, name, procs), End: shape.End, Seed: shape.Seed, From: cut, Marks: marks, Quiet: true})
			}
			got := from(nil)
			if got.Digest != s.Outcome.Digest || got.Committed != s.Outcome.Committed-cut.Events || got.Ending != s.Outcome.Ending {
				t.Fatalf("from event %d it ended as %+v, want %+v", cut.Events, got, s.Outcome)
			}
			// Neither has the first run changed the cut, nor do marks change a run.
			var whole kernel.Lap
			marks := &kernel.Marks{Passed: func(lap *kernel.Lap) { whole.Add(lap, 1) }}
			for _, m := range cut.Ahead {
				marks.Times = append(marks.Times, m.Time)
			}
			marks.Times = append(marks.Times, sim.Forever)
			if again := from(marks); !reflect.DeepEqual(again, got) || whole.Elapsed != got.Elapsed {
				t.Fatalf("with marks, whose laps take %v:\n%+v\nwithout:\n%+v", whole.Elapsed, again, got)
			}
		}))
	}
}

func TestASampledRunIsNearTheWholeOne(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{
		"machine=myrinet procs=4 end=800 workload.lps=64 workload.population=640 workload.remote=0.1 workload.grain=5us",
		"machine=multicore procs=4 protocol=cmb workload=multistage workload.stages=4 end=16000",
	} {
		whole := run(t, settings)
		r, err := twemu.Run(t.Context(), twemu.Experiment{Set: strings.Fields(settings), Sample: true})
		if err != nil || r.Sample == nil {
			t.Fatalf("%s: %d events were not sampled: %v", settings, whole.Committed, err)
		}
		if whole.Seconds < *r.SecondsLow || whole.Seconds > *r.SecondsHigh || *r.SecondsHigh > 1.1*r.Seconds || r.Digest != whole.Digest || !maps.Equal(r.Model, whole.Model) {
			t.Errorf("%s takes %v s, and is estimated at %v to %v", settings, whole.Seconds, *r.SecondsLow, *r.SecondsHigh)
		}
		if math.Abs(r.Breakdown["useful_work"]/whole.Breakdown["useful_work"]-1) > 1e-3 {
			t.Errorf("%s: the useful work is %v, and estimated at %v", settings, whole.Breakdown, r.Breakdown)
		}
		want, got := append(whole.Scalars(), whole.Details()...), append(r.Scalars(), r.Details()...)
		for _, name := range []string{"speedup", "messages", "efficiency", "breakdown.communication", "hardware.packets", "hardware.l1_miss_rate"} {
			if w, g := number(want, name), number(got, name); math.Abs(g-w) > 0.06*w {
				t.Errorf("%s: %s is %v, and estimated at %v", settings, name, w, g)
			}
		}
	}
}

func number(fields []experiment.Field, name string) (value float64) {
	for _, f := range fields {
		if f.Name == name {
			value, _ = strconv.ParseFloat(f.Value, 64)
		}
	}
	return value
}

// A calendar that is built afresh at each cut makes this run 1.5% slower.
func TestAStretchHasTheCalendarThatTheRunHadThere(t *testing.T) {
	t.Parallel()
	const settings = "machine=sequent protocol=seq workload=torus end=16000"
	r, err := twemu.Run(t.Context(), twemu.Experiment{Set: strings.Fields(settings), Sample: true})
	if whole := run(t, settings); err != nil || r.Sample == nil || math.Abs(r.Seconds/whole.Seconds-1) > 0.007 {
		t.Errorf("%v s are estimated as %+v, %v", whole.Seconds, r, err)
	}
}
