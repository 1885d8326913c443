package machine_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// BenchmarkAccess times one access to one line, by what serves it.
func BenchmarkAccess(b *testing.B) {
	for _, name := range []string{"ksr2", "sequent", "myrinet", "server"} {
		for _, walk := range []struct {
			name string
			size units.Bytes
		}{{"hit", 4 * units.KiB}, {"first_level_miss", 384 * units.KiB}, {"far_miss", 4 * units.MiB}} {
			b.Run(name+"/"+walk.name, func(b *testing.B) {
				memory := hardware(b, name, 8).Memory
				now, at := units.Duration(0), units.Bytes(0)
				for b.Loop() {
					now += memory.Access(0, platform.Addr(at), 8, platform.Read, now) + units.Nanosecond
					if at += 128; at == walk.size {
						at = 0
					}
				}
			})
		}
	}
}

// BenchmarkSharing times a write to a line that some other processor wrote last.
func BenchmarkSharing(b *testing.B) {
	for _, name := range []string{"ksr2", "sequent", "server"} {
		for _, procs := range []int{8, 1024} {
			b.Run(fmt.Sprint(name, "/", procs), func(b *testing.B) {
				memory := hardware(b, name, procs, "processors=1024").Memory
				inPairs(b, procs, 10*units.Microsecond, func(from, to int, now units.Duration) {
					memory.Access(from, platform.Addr(to)<<platform.RegionBits, 8, platform.Write, now)
				})
			})
		}
	}
}

// BenchmarkSend times a message of one packet on a moderately loaded network.
func BenchmarkSend(b *testing.B) {
	for _, name := range []string{"myrinet", "infiniband"} {
		for _, procs := range []int{8, 1024} {
			b.Run(fmt.Sprint(name, "/", procs), func(b *testing.B) {
				network := hardware(b, name, procs, "processors=1024").Network
				inPairs(b, procs, 40*units.Microsecond/units.Duration(procs), func(from, to int, now units.Duration) {
					network.Send(from, to, 40, now)
				})
			})
		}
	}
}

// inPairs has each processor in turn act on a random other.
func inPairs(b *testing.B, procs int, interval units.Duration, act func(from, to int, now units.Duration)) {
	b.Helper()
	b.ReportAllocs()
	random := rand.NewPCG(1, 2)
	for i := 0; b.Loop(); i++ {
		from := i & (procs - 1)
		distance := 1 + int(random.Uint64()>>32*uint64(procs-1)>>32)
		act(from, (from+distance)&(procs-1), units.Duration(i)*interval)
	}
}

// BenchmarkHardware times what every run does first.
func BenchmarkHardware(b *testing.B) {
	for _, name := range []string{"ksr2", "sequent", "myrinet", "server", "infiniband"} {
		b.Run(name, func(b *testing.B) {
			m := load(b, name, "processors=1024")
			b.ReportAllocs()
			for b.Loop() {
				if _, err := m.Hardware(1024); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
