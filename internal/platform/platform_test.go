package platform_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

func newMachine(t *testing.T, name string, procs int) *platform.Machine {
	t.Helper()
	if name == "native" {
		return platform.NewNative(procs)
	}
	s, err := machine.Open(name)
	if err != nil {
		t.Fatal(err)
	}
	m, err := machine.Decode(s)
	if err != nil {
		t.Fatal(err)
	}
	h, err := m.Hardware(procs)
	if err != nil {
		t.Fatal(err)
	}
	return emu.New(h)
}

// everywhere runs a test natively and on every kind of machine.
func everywhere(t *testing.T, test func(*testing.T, *platform.Machine)) {
	t.Helper()
	for _, name := range []string{"native", "ksr2", "sequent", "server", "myrinet", "cluster"} {
		for _, procs := range []int{1, 2, 7} {
			t.Run(fmt.Sprint(name, "/", procs), func(t *testing.T) { test(t, newMachine(t, name, procs)) })
		}
	}
}

// run also checks that every processor's accounts add up to the time of the run.
func run(t *testing.T, m *platform.Machine, body func(p *platform.Proc, dawdle func())) platform.Timing {
	t.Helper()
	timing, err := m.Run(t.Context(), func(p *platform.Proc) { p.Write(p.Allocate(units.KiB), units.KiB) }, func(p *platform.Proc) {
		random := rand.New(rand.NewPCG(uint64(p.ID), 0))
		body(p, func() { p.Work(platform.UsefulWork, units.Work{Instructions: random.Int64N(2000)}) })
	})
	if err != nil {
		t.Fatal(err)
	}
	for id, accounts := range timing.Spent {
		var sum units.Duration
		for _, d := range accounts {
			sum += d
		}
		if sum != timing.Elapsed || slices.Min(accounts[:]) < 0 {
			t.Errorf("processor %d spent %v in a run of %v", id, accounts, timing.Elapsed)
		}
	}
	return timing
}

func TestCriticalSectionsDoNotOverlap(t *testing.T) {
	everywhere(t, func(t *testing.T, m *platform.Machine) {
		if !m.SharesMemory() {
			return
		}
		const turns = 200
		var lock platform.Lock
		m.Procs[0].InitLock(&lock, platform.Synchronisation)
		var times []units.Duration // of entering and leaving, in the order in which the lock was held
		run(t, m, func(p *platform.Proc, dawdle func()) {
			for range turns {
				dawdle()
				lock.Acquire(p)
				times = append(times, p.Now())
				dawdle()
				times = append(times, p.Now())
				lock.Release(p)
			}
		})
		if len(times) != 2*turns*len(m.Procs) || !slices.IsSorted(times) {
			t.Errorf("%d entries and exits, in order: %v", len(times), slices.IsSorted(times))
		}
	})
}

func TestWordsAreAtomicAndWakeTheirWatchers(t *testing.T) {
	everywhere(t, func(t *testing.T, m *platform.Machine) {
		if !m.SharesMemory() {
			return
		}
		const turns = 100
		total := uint64(2 * turns * len(m.Procs))
		word := m.Procs[0].NewWord(platform.Synchronisation)
		run(t, m, func(p *platform.Proc, dawdle func()) {
			for range turns {
				word.Add(p, 1)
				for swapped := false; !swapped; {
					old := word.Load(p)
					dawdle()
					swapped = word.CompareAndSwap(p, old, old+1)
				}
			}
			p.WaitUntil(100*units.Second, platform.Idle, "the total", func() bool { return word.Peek(p) == total })
			if got := word.Load(p); got != total || p.Now() >= 100*units.Second {
				t.Errorf("processor %d sees %d at %v, want %d", p.ID, got, p.Now(), total)
			}
		})
	})
}

type letter struct {
	from, number int
	sent         units.Duration
}

func TestMailArrivesOnceAndInOrder(t *testing.T) {
	everywhere(t, func(t *testing.T, m *platform.Machine) {
		const letters = 120
		procs, mail := len(m.Procs), platform.NewMail(m, platform.Fixed[letter](40))
		run(t, m, func(p *platform.Proc, dawdle func()) {
			next, missing := make([]int, procs), letters*(procs-1)
			accept := func(arrived []letter) {
				for _, l := range arrived {
					if l.number != next[l.from] {
						t.Errorf("processor %d got %+v, want number %d", p.ID, l, next[l.from])
					}
					next[l.from]++
					missing--
				}
			}
			// Small letters follow large ones, which they must not overtake.
			outboxes := []platform.Outbox[letter]{platform.NewOutbox(mail), platform.NewOutbox(mail)}
			for number := range letters {
				outbox := &outboxes[number/3%2]
				for distance := 1; distance < procs; distance++ {
					outbox.Add((p.ID+distance)%procs, letter{p.ID, number, p.Now()})
				}
				if number%3 == 2 {
					outbox.Flush(p)
					dawdle()
					accept(mail.Receive(p))
				}
			}
			for missing > 0 {
				accept(platform.AwaitMail(p, mail, "the rest"))
			}
		})
	})
}

func TestMailIsNotSeenBeforeItIsSent(t *testing.T) {
	everywhere(t, func(t *testing.T, m *platform.Machine) {
		mail, last := platform.NewMail(m, platform.Fixed[letter](40)), len(m.Procs)-1
		run(t, m, func(p *platform.Proc, dawdle func()) {
			for number := 0; p.ID < last && number < 50; number++ {
				dawdle()
				mail.Send(p, last, letter{p.ID, number, p.Now()})
			}
			for missing := 50 * last; p.ID == last && missing > 0; {
				for _, l := range platform.AwaitMail(p, mail, "a letter") {
					if missing--; l.sent > p.Now() {
						t.Errorf("got %+v at %v", l, p.Now())
					}
				}
			}
		})
	})
}

func TestReductionsCombineEveryPartOfTheSameRound(t *testing.T) {
	everywhere(t, func(t *testing.T, m *platform.Machine) {
		type part struct {
			sum    int
			latest units.Duration
		}
		procs := len(m.Procs)
		reduction := platform.NewReduction(m, 16, func(a, b part) part { return part{a.sum + b.sum, max(a.latest, b.latest)} })
		run(t, m, func(p *platform.Proc, dawdle func()) {
			for round := range 60 {
				dawdle()
				all := reduction.Combine(p, part{round << p.ID, p.Now()})
				if all.sum != round*(1<<procs-1) || all.latest > p.Now() {
					t.Errorf("round %d gave processor %d %+v at %v", round, p.ID, all, p.Now())
				}
			}
		})
	})
}

func TestTimeLandsInItsAccount(t *testing.T) {
	const us = units.Microsecond
	timing := run(t, newMachine(t, "sequent", 2), func(p *platform.Proc, _ func()) {
		if p.ID == 0 {
			p.Work(platform.UsefulWork, units.Work{Time: 9 * us, Instructions: 4})
			p.Rebook(platform.WastedWork, 3*us)
			p.Repeat(platform.OpUndo, 2)
			p.Read(p.AllocateLines(8), 8)
		}
	})
	want := [platform.NumAccounts]units.Duration{
		platform.UsefulWork: 7 * us, platform.WastedWork: 3 * us,
		platform.Rollback: 2 * timing.Costs[platform.OpUndo], platform.MemoryStall: 625 * units.Nanosecond,
	}
	if timing.Spent[0] != want || timing.Spent[1][platform.Idle] != timing.Elapsed || timing.Steps[0][platform.OpUndo] != 2 {
		t.Errorf("spent %v, want %v and idleness", timing.Spent, want)
	}
}

func TestCancellingWakesThreadsThatSleep(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := platform.NewNative(3).Run(ctx, func(*platform.Proc) {}, func(p *platform.Proc) {
		if p.ID == 0 {
			p.WaitUntil(10*units.Millisecond, platform.Idle, "the others to sleep", func() bool { return false })
			cancel()
		}
		p.Wait(platform.Idle, "ever", func() bool { return false })
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
