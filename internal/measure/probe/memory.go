package probe

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// loadTime returns the typical time of a load from the first lines of an array,
// where each load needs the result of the one before.
func (b *bench) loadTime(p *platform.Proc, array platform.Addr, size units.Bytes) units.Duration {
	const mostLoads = 255
	return median(int(min(size/b.Line, mostLoads)), func(i int) units.Duration {
		return timed(p, func() {
			p.Follow(array+platform.Addr(i)*platform.Addr(b.Line), 1)
			p.Work(platform.UsefulWork, units.Work{Time: b.Hit})
		})
	})
}

// block is how much a streaming program asks for at once.
const block = 4 * units.KiB

// stream reads an array with one instruction for each line, keeping in step with the other processors.
func (b *bench) stream(p *platform.Proc, array platform.Addr, size units.Bytes) {
	for done := units.Bytes(0); done < size; done += block {
		part := min(block, size-done)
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
				b.stream(p, array, size)
			}
			took = b.loadTime(p, array, size)
		}
	})
	b.reportTime(name+"_latency", took)
}

// measureBandwidth streams from memory or, where there is none, from a neighbour's cache.
func (b *bench) measureBandwidth() {
	const linesInAll = 1 << 19 // bounds the host's time
	procs := b.machine.Processors
	if b.CacheOnly && procs == 1 {
		return
	}
	size := min(64*block, max(2*block, linesInAll*b.Line/units.Bytes(procs)))
	read := func(readers int) units.Duration {
		return b.run(procs, func(m *platform.Machine) func(*platform.Proc) {
			var arrays []platform.Addr
			for _, p := range m.Procs[:readers] {
				arrays = append(arrays, b.farArray(m, p, size))
			}
			return func(p *platform.Proc) {
				if p.ID < readers {
					b.stream(p, arrays[p.ID], size)
				}
			}
		})
	}
	b.reportRate("bandwidth_one", size, read(1))
	b.reportRate("bandwidth_all", size*units.Bytes(procs), read(procs))
}

// farArray returns an array that is in none of the caches of reader.
func (b *bench) farArray(m *platform.Machine, reader *platform.Proc, size units.Bytes) platform.Addr {
	if !b.CacheOnly {
		return reader.AllocateLines(size)
	}
	partner := reader.ID ^ 1
	if partner == len(m.Procs) {
		partner = reader.ID - 1
	}
	array := m.Procs[partner].AllocateLines(size)
	m.Procs[partner].Write(array, size)
	return array
}

// measureSharing times lines and locks that pass between two processors.
func (b *bench) measureSharing() {
	for _, other := range b.Neighbours {
		const size = block / 4 // fits every first-level cache
		var took units.Duration
		b.run(b.machine.Processors, func(m *platform.Machine) func(*platform.Proc) {
			array := m.Procs[other.Proc].AllocateLines(size)
			m.Procs[other.Proc].Write(array, size)
			return func(p *platform.Proc) {
				if p.ID == 0 {
					took = b.loadTime(p, array, size)
				}
			}
		})
		b.reportTime("remote_miss_"+other.Name, took)
	}
	b.reportTime("lock_uncontended", b.lockTime(0))
	for _, other := range b.Neighbours {
		b.reportTime("lock_handover_"+other.Name, b.lockTime(other.Proc))
	}
}

// lockTime returns what processor 0 takes to acquire and release a lock that other had last.
func (b *bench) lockTime(other int) (took units.Duration) {
	b.run(b.machine.Processors, func(m *platform.Machine) func(*platform.Proc) {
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
