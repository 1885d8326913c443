package conformance

import (
	"fmt"
	"maps"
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

// variant draws a pointer to the settings of a protocol. Peak is the most events that the model has pending.
type variant func(t *rapid.T, procs, peak int) any

func timeWarp(t *rapid.T, procs, peak int) any {
	s, enough := tw.Defaults(), peak/procs+1
	s.Cancellation = pick(t, "cancellation", "aggressive", "lazy")
	s.Saving, s.Interval = pick(t, "saving", "copy", "periodic", "incremental", "reverse"), pick(t, "interval", 3, 1, 20)
	s.Unit = pick(t, "unit", "lp", "processor")
	s.Optimism = pick(t, "optimism", "none", "memory", "window", "eta", "reta")
	s.Lead, s.Barrier = orAuto[sim.Time](t, "lead", 2, 0), pick[sim.Time](t, "barrier", 0, 0, 3)
	s.Scale, s.Broadcast = orAuto(t, "scale", 3*units.Microsecond), pick(t, "broadcast", false, true)
	s.Scheduler, s.Window = pick(t, "scheduler", "ltf", "llvtf", "wgs", "ac", "so", "p", "sb"), orAuto[sim.Time](t, "window", 1, 50)
	s.Guard = pick(t, "guard", false, true)
	s.Queue, s.Batch = pick(t, "queue", eventq.Kinds...), orAuto(t, "batch", 1, 7, 200)
	s.GVT, s.GVTPeriod = pick(t, "gvt", "auto", "ring", "tree", "blocking", "blocking"), orAuto(t, "gvt period", 1, 10)
	s.Buffers = orAuto(t, "buffers", 4*enough, enough+3, enough)
	s.Transport, s.Queues = pick(t, "transport", "auto", "direct", "messages"), pick(t, "queues", "processor", "lp")
	s.Pools, s.Allocator = pick(t, "pools", "sender", "receiver"), pick(t, "allocator", "pool", "malloc")
	s.NKP, s.Stragglers = pick(t, "nkp", nil, nil, new(1), new(3)), pick(t, "stragglers", nil, new("next_batch"))
	s.GVTInterval, s.MaxOptLookahead = pick(t, "gvt interval", nil, new(1), new(3)), pick(t, "max opt lookahead", nil, new(sim.Time(0.5)))
	return &s
}

func nullMessages(t *rapid.T, _, _ int) any {
	s := cmb.Settings{
		Nulls: pick(t, "nulls", "sender", "receiver"), GVT: pick(t, "gvt", false, true),
		Circuit: pick(t, "circuit", "auto", "ring", "tree"), Queue: pick(t, "queue", eventq.Kinds...), Batch: orAuto(t, "batch", 1, 7),
	}
	return &s
}

func timeWindows(t *rapid.T, _, _ int) any {
	s := ctw.Settings{
		Algorithm: pick(t, "algorithm", "successors", "distances", "tpa", "global", "processors", "batches"),
		Lag:       pick[sim.Time](t, "lag", 0, 0.3, 5), Queue: pick(t, "queue", "auto", "calendar", "splay"),
		Assignment: pick(t, "assignment", "static", "static", "dynamic"),
		Batch:      pick(t, "batch", nil, new(1), new(5)), GVTInterval: pick(t, "gvt interval", new(2), new(1), nil),
	}
	return &s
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

// history is a finished run of a random model.
type history struct {
	*kernel.Outcome
	model  *trial
	events []kernel.Committed
}

func (h *history) record(e kernel.Committed) { h.events = append(h.events, e) }

func sequentialHistory(t *rapid.T, s shape) *history {
	h := &history{model: s.build()}
	h.Outcome = must(t, h.model.under(&seq.Settings{Queue: "list"}), kernel.Job{Machine: platformOf(t, "multicore", 1), End: s.End, Seed: s.Seed, Record: h.record})
	if !slices.IsSortedFunc(h.events, func(a, b kernel.Committed) int { return event.Compare(a.Key, b.Key) }) || int64(len(h.events)) != h.Committed {
		t.Fatalf("the sequential engine recorded %d of %d events, or not in order", len(h.events), h.Committed)
	}
	return h
}

func (h *history) mustEqual(t *rapid.T, want *history) {
	switch {
	case h.Digest != want.Digest || !slices.Equal(h.events, want.events):
		t.Fatalf("committed %d events with digest %x, want %d with %x", h.Committed, h.Digest, want.Committed, want.Digest)
	case h.Committed != want.Committed || h.Processed-h.RolledBack != h.Committed:
		t.Fatalf("the counts do not add up to %d events: %+v", want.Committed, h.Counts)
	case h.Ending != want.Ending || h.EndedAt != want.EndedAt:
		t.Fatalf("it ended as %s at %v, want %s at %v", h.Ending, h.EndedAt, want.Ending, want.EndedAt)
	case h.model.outputs != want.model.outputs || !maps.Equal(h.Model, want.Model):
		t.Fatalf("the output differs, or the results %v are not %v", h.Model, want.Model)
	}
	accountsAddUp(t, h.Timing)
}

func sameHistory(t *rapid.T, s shape, draw variant, machineName string, procs int) {
	want, got := sequentialHistory(t, s), &history{model: s.build()}
	settings := draw(t, procs, int(want.PeakBuffers))
	got.Outcome = must(t, got.model.under(settings), kernel.Job{Machine: platformOf(t, machineName, procs), End: s.End, Seed: s.Seed, Record: got.record})
	if got.mustEqual(t, want); got.model.irrevocable.Load() != want.model.irrevocable.Load() {
		t.Fatalf("%d irrevocable events ran, want %d", got.model.irrevocable.Load(), want.model.irrevocable.Load())
	}
	if machineName != "native" && s.Seed%4 == 0 {
		again := must(t, s.build().under(settings), kernel.Job{Machine: platformOf(t, machineName, procs), End: s.End, Seed: s.Seed, Quiet: true})
		if !reflect.DeepEqual(again, got.Outcome) {
			t.Fatalf("two equal runs differ:\n%+v\n%+v", got.Outcome, again)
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
