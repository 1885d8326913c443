package emu

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// freeMemory takes no time, and records when it was written.
type freeMemory struct{ writes []units.Duration }

func (m *freeMemory) Access(_ int, _ platform.Addr, _ units.Bytes, mode platform.Mode, now units.Duration) units.Duration {
	if mode != platform.Read {
		m.writes = append(m.writes, now)
	}
	return 0
}

func newMachine(procs int) *platform.Machine {
	return New(&Hardware{Processors: procs, Memory: &freeMemory{}})
}

func nothing(*platform.Proc) {}

func never() bool { return false }

func compute(p *platform.Proc, d units.Duration) { p.Work(platform.UsefulWork, units.Work{Time: d}) }

func TestAgendaMatchesAScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		times := slices.Repeat([]units.Duration{platform.Never}, rapid.IntRange(1, 20).Draw(t, "procs"))
		a := newReadyQueue(len(times))
		for range 50 {
			proc := rapid.IntRange(0, len(times)-1).Draw(t, "proc")
			times[proc] = rapid.SampledFrom([]units.Duration{0, 1, 2, 3, platform.Never}).Draw(t, "at")
			a.set(proc, times[proc])
			sorted := append(slices.Sorted(slices.Values(times)), platform.Never)
			first, at := a.first()
			if at != sorted[0] || at != platform.Never && (first != slices.Index(times, at) || a.second() != sorted[1]) {
				t.Fatalf("of %v: first %d at %v, second at %v", times, first, at, a.second())
			}
		}
	})
}

func TestSharedWritesHappenInTimeOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		delays := rapid.SliceOfN(rapid.SliceOf(rapid.Int64Range(0, 50)), 1, 9).Draw(t, "delays")
		memory := &freeMemory{}
		m := New(&Hardware{Processors: len(delays), Memory: memory, Latency: 20})
		word := m.Procs[0].NewWord(platform.Synchronisation)
		if _, err := m.Run(t.Context(), nothing, func(p *platform.Proc) {
			for _, d := range delays[p.ID] {
				compute(p, units.Duration(d))
				word.Add(p, 1)
			}
		}); err != nil {
			t.Fatal(err)
		}
		if !slices.IsSorted(memory.writes) || len(memory.writes) != len(slices.Concat(delays...)) {
			t.Fatalf("writes at %v", memory.writes)
		}
	})
}

func TestAWaiterGoesOnAtTheChangeOrItsDeadline(t *testing.T) {
	m := newMachine(3)
	flag := m.Procs[0].NewWord(platform.Synchronisation)
	deadlines := []units.Duration{0, units.Second, 1000 * units.Second}
	var woke [3]units.Duration
	timing, err := m.Run(t.Context(), func(p *platform.Proc) { compute(p, units.Duration(p.ID)) }, func(p *platform.Proc) {
		if p.ID == 0 {
			compute(p, 5*units.Second)
			flag.Store(p, 1)
		}
		p.WaitUntil(deadlines[p.ID], platform.Idle, "the flag", func() bool { return flag.Peek(p) == 1 })
		woke[p.ID] = p.Now()
	})
	if err != nil || woke != [...]units.Duration{5 * units.Second, units.Second, 5 * units.Second} || timing.Elapsed != 5*units.Second {
		t.Errorf("woke at %v of %v: %v", woke, timing.Elapsed, err)
	}
}

func TestAHangSaysWhoWaitsForWhat(t *testing.T) {
	for procs, want := range map[int]string{
		3:  "hangs: processor 1 waits for the others to reach a barrier; processor 2 waits for a letter",
		20: "processor 8 waits for a letter; and 11 more",
	} {
		m := newMachine(procs)
		barrier := platform.NewBarrier(m)
		_, err := m.Run(t.Context(), nothing, func(p *platform.Proc) {
			if p.ID == 1 {
				barrier.Wait(p)
			} else if p.ID > 1 {
				p.Wait(platform.Idle, "a letter", never)
			}
		})
		if err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestARunThatEndsEarlyUnwindsEveryProcessor(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	defer cancel(nil)
	for _, c := range []struct {
		want string
		end  func(*platform.Proc)
	}{
		{"out of buffers", func(p *platform.Proc) { p.Fail(errors.New("out of buffers")) }},
		{"internal error on processor 2: oops", func(*platform.Proc) { panic("oops") }},
		{"53 days", func(p *platform.Proc) { compute(p, platform.Never-1) }},
		{"interrupted", func(p *platform.Proc) {
			for cancel(errors.New("interrupted")); ; {
				p.StopIfAsked()
			}
		}},
	} {
		unwound := 0
		_, err := newMachine(3).Run(ctx, nothing, func(p *platform.Proc) {
			defer func() { unwound++ }()
			if p.ID == 2 {
				c.end(p)
			}
			p.Wait(platform.Idle, "ever", never)
		})
		if err == nil || !strings.Contains(err.Error(), c.want) || unwound != 3 {
			t.Errorf("%d unwound with %v, want %q", unwound, err, c.want)
		}
	}
}
