package platform

import (
	"sync/atomic"

	"github.com/twemu/twemu/units"
)

// Lock is a spin lock. Its holder must not wait or take another lock.
type Lock struct {
	held atomic.Bool // natively
	line hotLine     // emulated
	// freeAt stands in for held when emulated: a critical section runs without
	// yielding, so by the time another processor looks, its end is known.
	freeAt units.Duration
	// holder is the latest, until another processor has taken the line from it.
	holder *Meter
}

// InitLock places l in the memory of p, and books its traffic to account. The
// address returned has room for 16 bytes of guarded data beside the lock.
func (p *Proc) InitLock(l *Lock, account Account) Addr {
	l.line = hotLine{addr: p.AllocateLines(32), account: account}
	return l.line.addr + 8
}

// Acquire takes the lock.
func (l *Lock) Acquire(p *Proc) {
	if p.meter != nil {
		p.Do(OpLock)
		l.acquireEmulated(p.meter)
		return
	}
	const patience = 200 // spins after which the holder has probably lost its core
	for spins := 0; !l.held.CompareAndSwap(false, true); {
		for l.held.Load() {
			if spins++; spins > patience {
				p.StopIfAsked()
				p.thread.yield()
			}
		}
	}
}

// acquireEmulated is test-and-test-and-set: after a failed attempt a processor
// spins on its cached copy, and each release makes every waiter fetch it again.
func (l *Lock) acquireEmulated(m *Meter) {
	for {
		m.beforeChanging()
		began := m.Clock
		m.spend(l.line.account, m.Memory.Access(m.proc, l.line.addr, 8, Acquire, m.Clock))
		if began >= l.freeAt {
			m.locked, l.holder = true, m
			return
		}
		l.disturb(m, began)
		for taken := true; taken; {
			m.spendUntil(l.line.account, l.freeAt)
			m.beforeChanging()
			taken = m.Clock < l.freeAt
			m.spend(l.line.account, m.Memory.Access(m.proc, l.line.addr, 8, Read, m.Clock))
		}
	}
}

// look reads the lock's line without taking the lock.
func (l *Lock) look(p *Proc) {
	m := p.meter
	m.beforeLooking()
	began := m.Clock
	if l.line.access(p, Read); began < l.freeAt {
		l.disturb(m, began)
	}
}

// disturb follows an access that began within a critical section. The holder has to fetch
// the line back, and pays for that late, since its section has already been run. The locks
// of older machines are left out: their hardware pins the line.
func (l *Lock) disturb(m *Meter, began units.Duration) {
	if l.holder != nil && m.Costs.Prefetches {
		l.holder.owed += m.Clock - began
		l.freeAt += m.Clock - began
		l.holder = nil
	}
}

// Release gives the lock up.
func (l *Lock) Release(p *Proc) {
	m := p.meter
	if m == nil {
		l.held.Store(false)
		return
	}
	m.spend(l.line.account, m.Memory.Access(m.proc, l.line.addr, 8, Release, m.Clock))
	l.freeAt, m.locked = m.Clock, false
}
