package machine_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// eachValue calls visit for every single value below v.
func eachValue(key string, v conf.Value, visit func(key, text string)) {
	if text, ok := v.Scalar(); ok {
		visit(key, text)
	} else if section, ok := v.Section(); ok {
		for _, name := range section.Keys() {
			inner, _ := section.Get(name)
			eachValue(key+"."+name, inner, visit)
		}
	} else {
		for i, item := range v.List() {
			eachValue(fmt.Sprintf("%s[%d]", key, i), item, visit)
		}
	}
}

func eachSetting(s *conf.Section, visit func(key, text string)) {
	for _, key := range s.Keys() {
		v, _ := s.Get(key)
		eachValue(key, v, visit)
	}
}

func TestEveryKeyIsRequired(t *testing.T) {
	for _, name := range machine.Names() {
		m := load(t, name)
		eachSetting(m.Section(), func(key, _ string) {
			optional := m.Kind == "cluster" && slices.Contains([]string{"eager_limit", "overlap", "prefetch_lead", "poll_per_peer"}, key)
			if strings.HasPrefix(key, "costs.") || optional {
				return // a step that is left out costs its instructions
			}
			s := m.Section()
			s.Delete(key)
			_, err := machine.Decode(s)
			wantBadInput(t, err, key+": ")
		})
	}
}

// smallMachines have caches that a short program overflows, and more than one of everything.
var smallMachines = map[string][]string{
	"ksr2":    {"processors=6", "ring.processors=4", "ring.slots=2", "ring.upper_slots=1", "subcache.size=16KiB", "local_cache.size=512KiB"},
	"sequent": {"processors=6", "cache.size=4KiB"},
	"myrinet": {"processors=6", "switch.ports=4", "mfm.window=2", "caches[1].size=32KiB"},
	"server": {
		"processors=8", "cores_per_group=2", "cores_per_socket=4", "caches[0].size=8KiB", "caches[1].size=16KiB",
		"caches[2].size=32KiB", "caches[2].shared_by=2", "memory.bandwidth=5GB/s", "transfer.bandwidth=5GB/s",
	},
	"infiniband": {
		"processors=8", "cores_per_node=4", "caches[0].size=8KiB", "caches[1].size=16KiB",
		"caches[2].size=32KiB", "caches[2].shared_by=2", "memory.bandwidth=5GB/s", "size_delay.network=[{size: 100B, delay: 1us}]",
	},
	"archer2": {
		"processors=48", "cores_per_node=8", "cores_per_socket=4", "cores_per_group=2", "caches[0].size=8KiB", "caches[1].size=16KiB", "caches[2].size=32KiB", "caches[2].shared_by=2",
		"memory.bandwidth=5GB/s", "eager_limit=200B", "size_delay={network: [{size: 100B, delay: 1us}], same_node: [{size: 100B, delay: 100us}]}",
		"topology.link=50MB/s", "topology.backplane=100MB/s", "topology.buffer=1KiB",
		"topology.dragonfly={nodes: 1, routers: 2, chassis: 2, router_cables: 1, chassis_cables: 1, group_cables: 1}",
	},
}

// exercise makes random use of everything that the hardware has.
func exercise(t *testing.T, m *machine.Machine) map[string]float64 {
	t.Helper()
	h, err := m.Hardware(m.Processors)
	if err != nil {
		t.Fatal(err)
	}
	return run(t, h, func(m *platform.Machine) func(*platform.Proc) {
		mail := platform.NewMail(m, func(size *units.Bytes) platform.Size { return platform.Size{Held: *size} })
		return func(p *platform.Proc) {
			random := rand.New(rand.NewPCG(uint64(p.ID), 0))
			for step := range 600 {
				home, other := p.ID, (p.ID+1+random.IntN(len(m.Procs)-1))%len(m.Procs)
				if m.SharesMemory() && step%3 == 0 {
					home = other
				}
				addr := platform.Addr(home)<<platform.RegionBits + platform.Addr(random.IntN(1<<(10+random.IntN(11))))
				p.Touch(addr, 1<<random.IntN(12), platform.Mode(random.IntN(2)))
				if step%10 == 0 {
					p.Prefetched(addr+1<<21, 8, platform.Read)
				}
				if step%50 < 6 {
					size := units.Bytes(8) << random.IntN(6)
					mail.Send(p, other, size, size)
					mail.Receive(p)
				}
			}
		}
	})
}

var quantity = regexp.MustCompile(`^([\d.]+)(.*)$`)

// variants returns other values for a setting.
func variants(text string) (others []string) {
	parts := quantity.FindStringSubmatch(text)
	if parts == nil {
		return []string{"balanced"}
	}
	number, _ := strconv.ParseFloat(parts[1], 64)
	for _, factor := range []float64{2, 0.5} {
		others = append(others, fmt.Sprint(number*factor)+parts[2])
	}
	return others
}

func TestEverySettingMovesSomeResult(t *testing.T) {
	for name, small := range smallMachines {
		m := load(t, name, small...)
		before := exercise(t, m)
		if again := exercise(t, m); !maps.Equal(before, again) {
			t.Fatalf("%s: two runs differ: %v and %v", name, before, again)
		}
		eachSetting(m.Section(), func(key, text string) {
			labels := []string{"format", "kind", "name", "description", "checked"}
			onlyOne := key == "caches[0].shared_by" || name == "myrinet" && key == "caches[1].shared_by"
			if slices.Contains(labels, key) || onlyOne {
				return
			}
			if !slices.ContainsFunc(variants(text), func(value string) bool {
				changed, err := decode(name, append(slices.Clone(small), key+"="+value)...)
				return err == nil && !maps.Equal(before, exercise(t, changed))
			}) {
				t.Errorf("%s: %s changes nothing", name, key)
			}
		})
	}
}

func TestFiguresLeaveOutTheSetUp(t *testing.T) {
	for _, name := range machine.Names() {
		h := hardware(t, name, 2)
		timing, err := emu.New(h).Run(t.Context(), func(p *platform.Proc) {
			p.Write(0, units.MiB)
			if h.Network != nil {
				h.Network.Send(p.ID, 1-p.ID, 40, 0)
			}
		}, func(p *platform.Proc) { p.Do(platform.OpLoop) })
		if err != nil {
			t.Fatal(err)
		}
		for _, f := range h.Figures(timing.Elapsed) {
			if f.Value != 0 {
				t.Errorf("%s: %s is %v", name, f.Name, f.Value)
			}
		}
	}
}

func TestAccessAndSendDoNotAllocate(t *testing.T) {
	for name, small := range smallMachines {
		h := hardware(t, name, 6, small...)
		var now units.Duration
		if allocations := testing.AllocsPerRun(5, func() {
			for i := range 6000 {
				now += 100 * units.Microsecond
				h.Memory.Access(i%6, platform.Addr(i/4*128), 64, platform.Mode(i%7/6), now)
				if h.Network != nil {
					h.Network.Send(i%6, (i+3)%6, 40, now)
				}
			}
		}); allocations > 0 {
			t.Errorf("%s allocates %v times", name, allocations)
		}
	}
}

func TestALookForMessagesTakesLongerWithEachPeer(t *testing.T) {
	m := load(t, "cm5", "network.poll=2us", "poll_per_peer=3us")
	for procs, want := range map[int]units.Duration{1: 2 * units.Microsecond, 2: 5 * units.Microsecond, 32: 95 * units.Microsecond} {
		h, err := m.Hardware(procs)
		if err != nil {
			t.Fatal(err)
		}
		if got := h.Network.Poll(); got != want {
			t.Errorf("on %d processors a poll takes %v, want %v", procs, got, want)
		}
	}
}
