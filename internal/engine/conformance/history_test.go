package conformance

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

func pick[T any](t *rapid.T, name string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, name)
}

func orAuto[T any](t *rapid.T, name string, choices ...T) units.OrAuto[T] {
	if rapid.Bool().Draw(t, name+" given") {
		return units.OrAuto[T]{Value: pick(t, name, choices...)}
	}
	return units.OrAuto[T]{Auto: true}
}

// variant draws an engine. Peak is the most events that the model has pending.
type variant func(t *rapid.T, procs, peak int) func(*trial) engine

func timeWarp(t *rapid.T, procs, peak int) func(*trial) engine {
	s, enough := tw.Defaults(), peak/procs+1
	s.Cancellation = pick(t, "cancellation", "aggressive", "lazy")
	s.Saving, s.Interval = pick(t, "saving", "copy", "periodic", "incremental"), pick(t, "interval", 3, 1, 20)
	s.Unit = pick(t, "unit", "lp", "processor")
	s.Optimism = pick(t, "optimism", "none", "memory", "window", "eta", "reta")
	s.Lead, s.Barrier = orAuto[sim.Time](t, "lead", 2, 0), pick[sim.Time](t, "barrier", 0, 0, 3)
	s.Scale, s.Broadcast = orAuto(t, "scale", 3*units.Microsecond), pick(t, "broadcast", false, true)
	s.Scheduler, s.Window = pick(t, "scheduler", "ltf", "llvtf", "wgs"), orAuto[sim.Time](t, "window", 1, 50)
	s.Guard = pick(t, "guard", false, true)
	s.Queue, s.Batch = pick(t, "queue", eventq.Kinds...), orAuto(t, "batch", 1, 7, 200)
	s.GVT, s.GVTPeriod = pick(t, "gvt", "auto", "ring", "tree"), orAuto(t, "gvt period", 1, 10)
	s.Buffers = orAuto(t, "buffers", 4*enough, enough+3, enough)
	s.Transport, s.Queues = pick(t, "transport", "auto", "direct", "messages"), pick(t, "queues", "processor", "lp")
	s.Pools, s.Allocator = pick(t, "pools", "sender", "receiver"), pick(t, "allocator", "pool", "malloc")
	return func(m *trial) engine { return m.under(&s) }
}

func nullMessages(t *rapid.T, _, _ int) func(*trial) engine {
	s := cmb.Settings{
		Nulls: pick(t, "nulls", "sender", "receiver"), GVT: pick(t, "gvt", false, true),
		Circuit: pick(t, "circuit", "auto", "ring", "tree"), Queue: pick(t, "queue", eventq.Kinds...), Batch: orAuto(t, "batch", 1, 7),
	}
	return func(m *trial) engine { return m.under(&s) }
}

func timeWindows(t *rapid.T, _, _ int) func(*trial) engine {
	s := ctw.Settings{
		Algorithm: pick(t, "algorithm", "successors", "distances", "tpa", "global"),
		Lag:       pick[sim.Time](t, "lag", 0, 0.3, 5), Queue: pick(t, "queue", "auto", "calendar", "splay"),
		Assignment: pick(t, "assignment", "static", "static", "dynamic"),
	}
	return func(m *trial) engine { return m.under(&s) }
}

var families = []struct {
	name         string
	draw         variant
	conservative bool
}{{"tw", timeWarp, false}, {"cmb", nullMessages, true}, {"ctw", timeWindows, true}}

func TestEmulatedEnginesCommitTheSequentialHistory(t *testing.T) {
	for _, family := range families {
		t.Run(family.name, rapid.MakeCheck(func(t *rapid.T) {
			sameHistory(t, drawShape(t, family.conservative), family.draw, pick(t, "machine", machine.Names()...), pick(t, "procs", 4, 2, 3, 1, 8, 13, 35))
		}))
	}
}

func TestCheckPassesRandomModels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s := drawShape(t, false)
		s.Grain = 0
		job := kernel.Job{Machine: platformOf(t, "native", 1), End: s.End, Seed: s.Seed}
		report, err := s.build().erased().Check(t.Context(), job, 2)
		job.Machine = platformOf(t, "native", 1)
		if want := must(t, s.build().under(new(seq.Defaults())), job); err != nil || report.Digest != fmt.Sprintf("%016x", want.Digest) {
			t.Fatalf("%+v, %v; want the digest %x", report, err, want.Digest)
		}
	})
}

// CI runs this one under the race detector too.
func TestNativeEnginesCommitTheSequentialHistory(t *testing.T) {
	for _, family := range families {
		t.Run(family.name, rapid.MakeCheck(func(t *rapid.T) {
			s := drawShape(t, family.conservative)
			s.Grain /= 40
			sameHistory(t, s, family.draw, "native", pick(t, "procs", 2, 3, 1, 7))
		}))
	}
}

func sameHistory(t *rapid.T, s shape, draw variant, machineName string, procs int) {
	reference := s.build()
	var wantEvents, gotEvents []kernel.Committed
	want := must(t, reference.under(&seq.Settings{Queue: "list"}), kernel.Job{Machine: platformOf(t, "multicore", 1), End: s.End, Seed: s.Seed, Record: func(e kernel.Committed) { wantEvents = append(wantEvents, e) }})
	if !slices.IsSortedFunc(wantEvents, func(a, b kernel.Committed) int { return event.Compare(a.Key, b.Key) }) || int64(len(wantEvents)) != want.Committed {
		t.Fatalf("the sequential engine recorded %d of %d events, or not in order", len(wantEvents), want.Committed)
	}

	engineFor, m := draw(t, procs, int(want.PeakBuffers)), s.build()
	got := must(t, engineFor(m), kernel.Job{Machine: platformOf(t, machineName, procs), End: s.End, Seed: s.Seed, Record: func(e kernel.Committed) { gotEvents = append(gotEvents, e) }})
	switch {
	case got.Digest != want.Digest || !slices.Equal(gotEvents, wantEvents):
		t.Fatalf("committed %d events with digest %x, want %d with %x", got.Committed, got.Digest, want.Committed, want.Digest)
	case got.Committed != want.Committed || got.Processed-got.RolledBack != got.Committed:
		t.Fatalf("the counts do not add up to %d events: %+v", want.Committed, got.Counts)
	case got.Ending != want.Ending || got.EndedAt != want.EndedAt:
		t.Fatalf("it ended as %s at %v, want %s at %v", got.Ending, got.EndedAt, want.Ending, want.EndedAt)
	case m.outputs != reference.outputs:
		t.Fatalf("the output differs")
	case m.irrevocable.Load() != reference.irrevocable.Load():
		t.Fatalf("%d irrevocable events ran, want %d", m.irrevocable.Load(), reference.irrevocable.Load())
	}
	accountsAddUp(t, got.Timing)
	if machineName != "native" && s.Seed%4 == 0 {
		again := must(t, engineFor(s.build()), kernel.Job{Machine: platformOf(t, machineName, procs), End: s.End, Seed: s.Seed, Quiet: true})
		if !reflect.DeepEqual(again, got) {
			t.Fatalf("two equal runs differ:\n%+v\n%+v", got, again)
		}
	}
}

func accountsAddUp(t *rapid.T, timing platform.Timing) {
	for proc, spent := range timing.Spent {
		var total units.Duration
		for account, d := range spent {
			if total += d; d < 0 {
				t.Fatalf("processor %d spent %d ps on %v", proc, d, platform.Account(account))
			}
		}
		if total != timing.Elapsed {
			t.Fatalf("the accounts of processor %d come to %v, not %v", proc, total, timing.Elapsed)
		}
	}
}
