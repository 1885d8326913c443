package probe

import (
	"context"
	"math"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// These programs do what the benchmarks of OSU, Intel and HPC Challenge do on many processes.

// word is the size at which they are usually quoted.
const word units.Bytes = 8

// A Benchmark returns one figure for so many processors of a machine.
type Benchmark func(ctx context.Context, m *machine.Machine, procs int) (float64, error)

func benchmark(measure func(b *bench, procs int) float64) Benchmark {
	return func(ctx context.Context, m *machine.Machine, procs int) (float64, error) {
		b := &bench{ctx: ctx, machine: m, Layout: m.Layout()}
		return measure(b, procs), b.err
	}
}

// Benchmarks has them by the name of their figure, which is in seconds, or so much a second.
var Benchmarks = map[string]Benchmark{
	"allreduce": benchmark(func(b *bench, procs int) float64 { return b.reduction(procs, word).Seconds() }),
	// Half of the processors are on each of two nodes.
	"message_rate": benchmark(func(b *bench, procs int) float64 { return b.messageRate(procs / 2) }),
	"ring_latency": benchmark(func(b *bench, procs int) float64 { return b.randomRings(procs, word, 8) }),
	"ring_bandwidth": benchmark(func(b *bench, procs int) float64 {
		const size = 2_000_000
		return size / b.randomRings(procs, size, 2)
	}),
	"atomic_add": contended(atomicAdd), "cas_add": contended(casAdd), "spin_lock": contended(spinLock), "ticket_lock": contended(ticketLock),
}

// reduction returns the time of one in a series. With size zero it is a barrier.
func (b *bench) reduction(procs int, size units.Bytes) (took units.Duration) {
	const cold, warm = 4, 12 // the first meetings fetch lines that the later ones have
	b.run(procs, func(m *platform.Machine) func(*platform.Proc) {
		sum := platform.NewReduction(m, size, func(a, b int64) int64 { return a + b })
		return func(p *platform.Proc) {
			meet := func(times int) {
				for range times {
					sum.Combine(p, 1)
				}
			}
			meet(cold)
			if all := timed(p, func() { meet(warm) }); p.ID == 0 {
				took = all / warm
			}
		}
	})
	return took
}

// messageRate returns the words a second that the first so many processors send, each to one of its own on the next node.
func (b *bench) messageRate(pairs int) float64 {
	const many = 512
	other := b.Neighbours[0].Proc
	more := increment(many, func(messages int) units.Duration {
		return b.run(other+pairs, func(m *platform.Machine) func(*platform.Proc) {
			post := platform.NewMail(m, platform.Fixed[int64](word))
			return func(p *platform.Proc) {
				for i := 0; p.ID < pairs && i < messages; i++ {
					post.Send(p, other+p.ID, 0)
				}
				for received := 0; p.ID >= other && received < messages; {
					received += len(platform.AwaitMail(p, post, "a message"))
				}
			}
		})
	})
	return float64(many*pairs) / max(more, 1).Seconds()
}

// randomRings returns the seconds for each message when all processors, in a random order, exchange
// one with either neighbour so many times. It is the geometric mean of several orders.
func (b *bench) randomRings(procs int, size units.Bytes, steps int) float64 {
	const rings = 4
	random, product := sim.NewStream(1), 1.0
	for range rings {
		ring, place := make([]int, procs), make([]int, procs)
		for i := range ring {
			j := random.IntN(i + 1)
			ring[i], ring[j] = ring[j], i
		}
		for i, proc := range ring {
			place[proc] = i
		}
		took := b.run(procs, func(m *platform.Machine) func(*platform.Proc) {
			post := platform.NewMail(m, platform.Fixed[int](size))
			return func(p *platform.Proc) {
				var received [2]int // by direction
				for step := range steps {
					post.Send(p, ring[(place[p.ID]+1)%procs], 0)
					post.Send(p, ring[(place[p.ID]+procs-1)%procs], 1)
					for min(received[0], received[1]) <= step {
						for _, direction := range platform.AwaitMail(p, post, "its neighbours") {
							received[direction]++
						}
					}
				}
			}
		})
		product *= took.Seconds() / float64(2*steps)
	}
	return math.Sqrt(math.Sqrt(product))
}
