package machine_test

import (
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

var sharedMemory = []string{"ksr2", "sequent", "multicore", "server"}

// work computes, and lets the processors that are behind catch up.
func work(p *platform.Proc, instructions int64) {
	p.Work(platform.UsefulWork, units.Work{Instructions: instructions})
	p.WaitUntil(p.Now()+1, platform.Idle, "its turn", func() bool { return false })
}

func TestFalseSharingCostsTime(t *testing.T) {
	for _, name := range sharedMemory {
		count := func(apart platform.Addr) map[string]float64 {
			return run(t, hardware(t, name, 2), func(m *platform.Machine) func(*platform.Proc) {
				counters := m.Procs[0].AllocateLines(256)
				return func(p *platform.Proc) {
					for range 1000 {
						p.Write(counters+platform.Addr(p.ID)*apart, 8)
						work(p, 4)
					}
				}
			})
		}
		near, far := count(8), count(128)
		if near["seconds"] < 1.3*far["seconds"] || near["invalidations"] < 100 || far["invalidations"] != 0 {
			t.Errorf("%s: in one line %v, in two %v", name, near, far)
		}
	}
}

// readNeighbour has every processor read what the next has written, line by line.
func readNeighbour(t *testing.T, name string, procs int, overrides ...string) map[string]float64 {
	t.Helper()
	const size = 32 * units.KiB
	return run(t, hardware(t, name, procs, overrides...), func(m *platform.Machine) func(*platform.Proc) {
		var arrays []platform.Addr
		for _, p := range m.Procs {
			arrays = append(arrays, p.AllocateLines(size))
			if name == "ksr2" { // Elsewhere it is in memory from the start.
				p.Write(arrays[p.ID], size)
			}
		}
		return func(p *platform.Proc) {
			for at := range platform.Addr(size / 128) {
				p.Read(arrays[(p.ID+1)%procs]+128*at, 8)
				work(p, 1)
			}
		}
	})
}

func TestBusAndRingSaturate(t *testing.T) {
	for name, part := range map[string]string{"sequent": "bus", "ksr2": "ring"} {
		few, all := readNeighbour(t, name, 2), readNeighbour(t, name, 32, "processors=32")
		if few[part+"_utilisation"] > 0.7 || all[part+"_utilisation"] < 0.95 || all["seconds"] < 1.2*few["seconds"] ||
			all[part+"_wait"] < 5*few[part+"_wait"] {
			t.Errorf("%s: 2 processors %v, 32 processors %v", name, few, all)
		}
	}
}

func TestTheSecondRingIsSlower(t *testing.T) {
	one, two := readNeighbour(t, "ksr2", 32), readNeighbour(t, "ksr2", 32, "ring.processors=31")
	if one["other_ring_misses"] != 0 || two["other_ring_misses"] != 2*256 || two["seconds"] < 2*one["seconds"] {
		t.Errorf("one ring %v, two rings %v", one, two)
	}
}

func TestAMissIsServedByTheNearestCopy(t *testing.T) {
	for _, c := range []struct {
		name string
		far  int
	}{{"ksr2", 32}, {"server", 8}, {"server", 48}} {
		memory := hardware(t, c.name, 64).Memory
		memory.Access(0, 0, 8, platform.Write, 0)
		first := memory.Access(c.far, 0, 8, platform.Read, units.Second)
		second := memory.Access(c.far+1, 0, 8, platform.Read, 2*units.Second)
		takeBack := memory.Access(0, 0, 8, platform.Atomic, 3*units.Second)
		if first < 2*second || takeBack < 2*second {
			t.Errorf("%+v: first copy %v, second %v, invalidating both %v", c, first, second, takeBack)
		}
	}
}

func TestAllcacheHasNoHome(t *testing.T) {
	h := hardware(t, "ksr2", 2, "local_cache.size=512KiB")
	step := func(story string, proc int, addr platform.Addr, size units.Bytes, mode platform.Mode, misses float64) {
		t.Helper()
		h.Gauges[0].ResetFigures()
		h.Memory.Access(proc, addr, size, mode, 0)
		if got := byName(h.Figures(1))["remote_misses"]; got != misses {
			t.Errorf("%s: %v remote misses, want %v", story, got, misses)
		}
	}
	step("the first touch creates two subpages here", 1, 0, 256, platform.Write, 0)
	step("so their allocator has to fetch one", 0, 0, 128, platform.Read, 1)
	step("which both may then read", 1, 0, 128, platform.Read, 0)
	step("but not write", 1, 64, 8, platform.Write, 1)
	step("a write takes the whole subpage away", 0, 0, 8, platform.Read, 1)
	step("new pages push the first out", 1, 1<<20, units.MiB, platform.Write, 0)
	step("the other copy stays", 0, 0, 128, platform.Write, 0)
	step("the last copy was moved, not lost", 1, 128, 128, platform.Read, 1)
	step("and is now back", 1, 128, 128, platform.Write, 0)
}

func TestModifiedLinesAreWrittenBackOverTheBus(t *testing.T) {
	sweep := func(mode platform.Mode) map[string]float64 {
		return run(t, hardware(t, "sequent", 1), func(*platform.Machine) func(*platform.Proc) {
			return func(p *platform.Proc) { p.Touch(0, 128*units.KiB, mode) }
		})
	}
	clean, modified := sweep(platform.Read), sweep(platform.Write)
	if clean["write_backs"] != 0 || modified["write_backs"] != 4096 || modified["bus_utilisation"] < 1.2*clean["bus_utilisation"] {
		t.Errorf("reading %v, writing %v", clean, modified)
	}
}

func TestContendedLocksCostTheirTraffic(t *testing.T) {
	const turns = 960
	for _, name := range sharedMemory {
		contend := func(procs int, outside int64) map[string]float64 {
			return run(t, hardware(t, name, procs), func(m *platform.Machine) func(*platform.Proc) {
				var lock platform.Lock
				m.Procs[0].InitLock(&lock, platform.Synchronisation)
				return func(p *platform.Proc) {
					for range turns / procs {
						lock.Acquire(p)
						p.Work(platform.UsefulWork, units.Work{Instructions: 200})
						lock.Release(p)
						work(p, outside)
					}
				}
			})
		}
		// The lock is always busy, so the extra time is that of passing it on.
		alone, few, many := contend(1, 0), contend(3, 400), contend(16, 400)
		if many["invalidations"] < 2*few["invalidations"] || many["seconds"] <= alone["seconds"] {
			t.Errorf("%s: alone %v, 3 processors %v, 16 processors %v", name, alone, few, many)
		}
	}
}

func TestBarriersCostTheirTraffic(t *testing.T) {
	const rounds = 20
	for _, name := range sharedMemory {
		meet := func(procs int) map[string]float64 {
			return run(t, hardware(t, name, procs), func(m *platform.Machine) func(*platform.Proc) {
				barrier := platform.NewBarrier(m)
				return func(p *platform.Proc) {
					for range rounds {
						barrier.Wait(p)
					}
				}
			})
		}
		// Each arrival takes the counter away, and the release takes the flag from every waiter.
		few, many := meet(4), meet(16)
		if many["seconds"] < 3*few["seconds"] || many["invalidations"] < 2*14*(rounds-1) {
			t.Errorf("%s: 4 processors %v, 16 processors %v", name, few, many)
		}
	}
}

func TestManySendersQueueAtOnePort(t *testing.T) {
	const procs = 16
	send := func(target func(from int) int) map[string]float64 {
		return run(t, hardware(t, "myrinet", procs), func(m *platform.Machine) func(*platform.Proc) {
			mail := platform.NewMail(m, platform.Fixed[int](40))
			return func(p *platform.Proc) {
				if to := target(p.ID); to != p.ID {
					mail.Send(p, to, make([]int, 20)...)
				}
			}
		})
	}
	spread, hot := send(func(from int) int { return (from + 1) % procs }), send(func(int) int { return 0 })
	if spread["port_wait"] != 0 || hot["port_wait"] == 0 || hot["delivery_time"] < 5*spread["delivery_time"] ||
		hot["seconds"] < 5*spread["seconds"] || hot["flow_control_stalls"] == 0 {
		t.Errorf("to neighbours %v, to one node %v", spread, hot)
	}
}

func TestMoreCoresAddSocketsLikeTheFirst(t *testing.T) {
	twoCores := []string{"processors=2", "cores_per_group=2", "cores_per_socket=2", "caches[2].shared_by=2", "memory.bandwidth=10GB/s"}
	small := probed(t, load(t, "multicore", twoCores...))
	large := probed(t, load(t, "multicore", append(twoCores, "processors=16")...))
	if ratio := large["bandwidth_all"] / small["bandwidth_all"]; ratio < 7.9 || ratio > 8.1 || large["l3_latency"] != small["l3_latency"] {
		t.Errorf("2 cores %v, 16 cores %v", small, large)
	}
}
