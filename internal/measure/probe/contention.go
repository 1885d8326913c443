package probe

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// These programs have all threads increment one counter, each in its own way, as fast as they can.

// counter is a shared word, and data that it guards if it is a lock.
type counter struct {
	*platform.Word
	guarded platform.Addr
}

// execute stands for ordered loads and the loop. With these counts, one thread of a Graviton2 takes what was measured.
func execute(p *platform.Proc, instructions int64) {
	p.Work(platform.UsefulWork, units.Work{Instructions: instructions})
}

func atomicAdd(p *platform.Proc, c counter) { c.Add(p, 1) }

// casAdd retries with the value that a failed attempt returns.
func casAdd(p *platform.Proc, c counter) {
	old := c.Load(p)
	for execute(p, 15); !c.CompareAndSwap(p, old, old+1); {
		old = c.Peek(p)
	}
}

// spinLock keeps exchanging, without looking first.
func spinLock(p *platform.Proc, c counter) {
	for c.Swap(p, 1) != 0 {
		p.StopIfAsked()
	}
	p.Write(c.guarded, word)
	c.Swap(p, 0)
	execute(p, 16)
}

// ticketLock has the next ticket in the upper half of the word, and the one being served in the lower.
func ticketLock(p *platform.Proc, c counter) {
	ticket := uint32(c.Add(p, 1<<32)>>32) - 1
	for seen := c.Load(p); uint32(seen) != ticket; seen = c.Load(p) {
		p.Wait(platform.Idle, "its ticket", func() bool { return c.Peek(p) != seen })
	}
	p.Write(c.guarded, word)
	c.Add(p, 1)
	execute(p, 8)
}

// contended gives the seconds from one increment of a thread to its next.
func contended(increment func(*platform.Proc, counter)) Benchmark {
	const length = 400 * units.Microsecond
	return benchmark(func(b *bench, threads int) float64 {
		var increments int
		took := b.run(threads, func(m *platform.Machine) func(*platform.Proc) {
			c := counter{m.Procs[0].NewWord(platform.Synchronisation), m.Procs[0].AllocateLines(word)}
			return func(p *platform.Proc) {
				for ; p.Now() < length; increments++ {
					increment(p, c)
				}
			}
		})
		return took.Seconds() * float64(threads) / float64(max(increments, 1))
	})
}
