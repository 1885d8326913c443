package machine_test

import (
	"testing"

	"github.com/twemu/twemu/cache"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// shareAndWrite has so many cores of server read a line at once, and its owner then write it again.
func shareAndWrite(t *testing.T, cores int) (broadcast, invalidation units.Duration, stalls []units.Duration) {
	t.Helper()
	h, err := load(t, "server", "processors=4096").Hardware(cores)
	if err != nil {
		t.Fatal(err)
	}
	h.Memory.Access(0, 0, 8, cache.Publish, 0)
	stalls = make([]units.Duration, cores)
	for core := 1; core < cores; core++ {
		stalls[core] = h.Memory.Access(core, 0, 8, cache.Read, units.Millisecond)
		broadcast = max(broadcast, stalls[core])
	}
	return broadcast, h.Memory.Access(0, 0, 8, cache.Publish, units.Second), stalls
}

func TestALineIsPassedOnOnlyOnceItHasArrived(t *testing.T) {
	const ns = units.Nanosecond
	few, fewCopies, _ := shareAndWrite(t, 96)
	many, manyCopies, stalls := shareAndWrite(t, 4096)
	for core := 8; core < len(stalls); core++ {
		if first := core / 8 * 8; stalls[first] < 100*ns || core != first && stalls[core] < stalls[first]+20*ns {
			t.Fatalf("core %d has the line after %v, and the first of its group after %v", core, stalls[core], stalls[first])
		}
	}
	// Each of the 84 further sockets is served, and told, after the one before.
	if least := 84 * 23 * ns / 6; many < few+least-ns || manyCopies < fewCopies+least-ns {
		t.Errorf("a broadcast takes %v on 96 cores and %v on 4,096; an invalidation %v and %v", few, many, fewCopies, manyCopies)
	}
}

func TestACoreDoesSeveralAtomicsWhileItHasTheLine(t *testing.T) {
	const cores, each = 8, 500
	for hold, want := range map[string][2]units.Duration{"0ns": {50, 60}, "51ns": {10, 15}} {
		h, err := load(t, "multicore", "transfer.hold="+hold).Hardware(cores)
		if err != nil {
			t.Fatal(err)
		}
		m := emu.New(h)
		word, finished := m.Procs[0].NewWord(platform.Synchronisation), make([]units.Duration, cores)
		timing, err := m.Run(t.Context(), func(*platform.Proc) {}, func(p *platform.Proc) {
			for range each {
				word.Add(p, 1)
			}
			finished[p.ID] = p.Now()
		})
		if took := timing.Elapsed / (cores * each) / units.Nanosecond; err != nil || took < want[0] || took > want[1] || finished[0] < timing.Elapsed*9/10 {
			t.Errorf("with a hold of %s an addition takes %d ns, and the cores finish at %v (%v)", hold, int64(took), finished, err)
		}
	}
}

func TestEachKindOfCoreWorksAtItsOwnSpeed(t *testing.T) {
	for _, name := range []string{"multicore", "infiniband"} {
		h, err := load(t, name, "cores_per_socket=16", "processors=32", "core_kinds=[{name: fast, cores: 4, speed: 1}, {name: slow, cores: 12, speed: 0.25}]").Hardware(20)
		if err != nil {
			t.Fatal(err)
		}
		took := make([]units.Duration, 20)
		_, err = emu.New(h).Run(t.Context(), func(*platform.Proc) {}, func(p *platform.Proc) {
			p.Repeat(platform.OpLoop, 1000)
			p.Work(platform.UsefulWork, units.Work{Instructions: 6000})
			took[p.ID] = p.Now()
		})
		if err != nil || took[3] != took[0] || took[4] != 4*took[0] || took[15] != took[4] || took[16] != took[0] {
			t.Errorf("%s: the cores take %v (%v)", name, took, err)
		}
	}
}

func TestWhatCannotBeBuiltOfTheNewerPartsIsRefused(t *testing.T) {
	for setting, want := range map[string]string{
		"core_kinds=[{name: a, cores: 3, speed: 1}]": "a socket has 64", "cores_per_socket=48": "must divide cores_per_node", "cores_per_group=5": "must divide the cores of a socket",
		"topology.torus=[4, 8]": "keep one", "size_delay.network[1].size=8B": "must be more than",
	} {
		_, err := decode("archer2", setting)
		wantBadInput(t, err, want)
	}
	_, err := decode("infiniband", "topology={hop: 1us, link: 1GB/s, buffer: 0B, torus: [2, 3]}")
	wantBadInput(t, err, "has room for 6 nodes")
	_, err = decode("server", "processors=4097")
	wantBadInput(t, err, "at most 4096")
}
