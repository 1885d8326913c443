package platform

import (
	"sync/atomic"

	"github.com/twemu/twemu/units"
)

// queues is mail on shared memory: senders append to an array under a lock, and
// the receiver swaps that array for an empty one.
type queues[T any] struct {
	of     []*queue[T]
	sizeOf func(*T) Size
}

type queue[T any] struct {
	// The lock and all that it guards share a line, which moves once per visit.
	filled atomic.Bool
	items  []T
	lock   Lock

	_     [widestLine]byte
	owner *Proc
	// Emulated addresses: of the guarded header, and of the two arrays.
	header, itemsAddr, spareAddr Addr
	bytes                        units.Bytes
	payloads                     []payload

	_     [widestLine]byte
	spare []T
	_     [widestLine]byte
}

// queueSpan is the emulated size of an array. A longer queue wraps around in it.
const queueSpan = 16 * units.KiB

func newQueues[T any](m *Machine, sizeOf func(*T) Size) *queues[T] {
	qs := &queues[T]{sizeOf: sizeOf}
	for _, p := range m.Procs {
		q := &queue[T]{owner: p, itemsAddr: p.AllocateLines(queueSpan), spareAddr: p.AllocateLines(queueSpan)}
		q.header = p.InitLock(&q.lock, Communication)
		qs.of = append(qs.of, q)
	}
	return qs
}

func (qs *queues[T]) send(p *Proc, to int, items []T) {
	q := qs.of[to]
	if p.sampling() {
		defer p.bookSample(p.Now())
	}
	p.Repeat(OpPost, len(items))
	q.lock.Acquire(p)
	q.items = append(q.items, items...)
	if !q.filled.Load() {
		q.filled.Store(true)
	}
	if m := p.meter; m != nil {
		var size units.Bytes
		for i := len(q.items) - len(items); i < len(q.items); i++ {
			parts := qs.sizeOf(&q.items[i])
			if size += parts.Held; parts.Payload > 0 {
				q.payloads = append(q.payloads, p.lendPayload(parts.Payload))
			}
		}
		m.transfer(q.header, 16, Publish)
		m.transferWrapping(q.itemsAddr, q.bytes, size, Publish)
		q.bytes += size
		if q.owner.meter.spinning {
			// The waiting receiver takes the line back meanwhile, so the release misses too.
			m.Memory.Access(to, q.header, 8, Read, m.Clock)
			q.lock.holder = nil
		}
	}
	q.lock.Release(p)
	q.owner.wake(p)
}

func (qs *queues[T]) receive(p *Proc) []T {
	q := qs.of[p.ID]
	if m := p.meter; m != nil {
		p.Do(OpPoll)
		m.spend(Communication, m.owed)
		m.owed = 0
		q.lock.look(p)
	}
	if !q.filled.Load() {
		return nil
	}
	if p.sampling() {
		defer p.bookSample(p.Now())
	}
	q.lock.Acquire(p)
	items := q.items
	q.items = q.spare[:0]
	q.filled.Store(false)
	q.lock.Release(p)
	q.spare = items
	if m := p.meter; m != nil {
		m.transferWrapping(q.itemsAddr, 0, q.bytes, Read)
		q.itemsAddr, q.spareAddr, q.bytes = q.spareAddr, q.itemsAddr, 0
		p.Repeat(OpAccept, len(items))
		for _, payload := range q.payloads {
			m.readPayload(payload)
		}
		q.payloads = q.payloads[:0]
	}
	return items
}

func (m *Meter) transfer(addr Addr, size units.Bytes, mode Mode) {
	m.spend(Communication, m.Memory.Access(m.proc, addr, size, mode, m.Clock))
}

func (m *Meter) transferWrapping(array Addr, offset, size units.Bytes, mode Mode) {
	for offset %= queueSpan; size > 0; offset = 0 {
		part := min(size, queueSpan-offset)
		m.transfer(array+Addr(offset), part, mode)
		size -= part
	}
}
