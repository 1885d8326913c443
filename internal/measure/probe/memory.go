package probe

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// loadTime returns the typical time of a load from the first lines of an array. It
// pauses before each, or a narrow channel would still be busy with the line before.
func (b *bench) loadTime(p *platform.Proc, array platform.Addr, size units.Bytes) units.Duration {
	const mostLoads = 255
	return median(int(min(size/b.Line, mostLoads)), func(i int) units.Duration {
		sleepUntil(p, p.Now()+quiet)
		return timed(p, func() {
			p.Follow(array+platform.Addr(i)*platform.Addr(b.Line), 1)
			p.Work(platform.UsefulWork, units.Work{Time: b.Hit})
		})
	})
}

// block is the least that a streaming program asks for at once.
const block = 4 * units.KiB

// stream reads an array with one instruction for each line. After each turn of so
// many bytes, it lets the other processors catch up.
func (b *bench) stream(p *platform.Proc, array platform.Addr, size, turn units.Bytes) {
	for done := units.Bytes(0); done < size; done += turn {
		part := min(turn, size-done)
		p.Read(array+platform.Addr(done), part)
		p.Work(platform.UsefulWork, units.Work{Instructions: int64(part / b.Line)})
		sleepUntil(p, p.Now()+1)
		p.StopIfAsked()
	}
}

// measureCaches reads an array that overflows the levels inside the one measured,
// and times its start again. Memory is timed on lines that were never touched.
func (b *bench) measureCaches() {
	const mostLines = 1 << 23 // bounds the host's time and memory
	var inside units.Bytes
	for _, level := range b.Caches {
		if inside/b.Line > mostLines {
			break
		}
		b.measureLoad(level.Name, max(block/4, inside+min(inside, level.Size)/2), true)
		inside += level.Size
	}
	if !b.CacheOnly {
		b.measureLoad("memory", 16*block, false)
	}
}

func (b *bench) measureLoad(name string, size units.Bytes, warm bool) {
	var took units.Duration
	b.run(1, func(*platform.Machine) func(*platform.Proc) {
		return func(p *platform.Proc) {
			array := p.AllocateLines(size)
			if warm {
				b.stream(p, array, size, block)
			}
			took = b.loadTime(p, array, size)
		}
	})
	b.reportTime(name+"_latency", took)
}

// measureSharing times lines and locks that pass between two processors.
func (b *bench) measureSharing() {
	for _, other := range b.Neighbours {
		const size = block / 4 // fits every first-level cache
		var took units.Duration
		b.run(b.procs(), func(m *platform.Machine) func(*platform.Proc) {
			array := m.Procs[other.Proc].AllocateLines(size)
			m.Procs[other.Proc].Write(array, size)
			return func(p *platform.Proc) {
				if p.ID == 0 {
					took = b.loadTime(p, array, size)
				}
			}
		})
		b.reportTime(figureName("remote_miss", other), took)
	}
	b.reportTime("lock_uncontended", b.lockTime(0))
	for _, other := range b.Neighbours {
		b.reportTime(figureName("lock_handover", other), b.lockTime(other.Proc))
	}
}

// lockTime returns what processor 0 takes to acquire and release a lock that other had last.
func (b *bench) lockTime(other int) (took units.Duration) {
	b.run(b.procs(), func(m *platform.Machine) func(*platform.Proc) {
		var lock platform.Lock
		m.Procs[0].InitLock(&lock, platform.Synchronisation)
		return func(p *platform.Proc) {
			if p.ID != 0 && p.ID != other {
				return
			}
			typical := median(rounds, func(i int) units.Duration {
				sleepUntil(p, units.Duration(2*i+min(p.ID, 1))*quiet)
				return timed(p, func() {
					lock.Acquire(p)
					lock.Release(p)
				})
			})
			if p.ID == 0 {
				took = typical
			}
		}
	})
	return took
}
