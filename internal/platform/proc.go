package platform

import (
	"slices"

	"github.com/twemu/twemu/units"
)

// Proc is one processor. Only the code that runs on it may call its methods.
type Proc struct {
	ID        int
	meter     *Meter     // nil natively
	predictor *predictor // nil unless wrong guesses are charged
	machine   *Machine
	// parking is set while a wait condition is evaluated for the last time
	// before sleeping: whatever it peeks at must then wake this processor.
	parking bool
	apart   bool // it shares no memory with the others
	polls   pollCount
	thread  thread
}

// Emulated reports whether steps are charged. It guards work done only to charge.
func (p *Proc) Emulated() bool { return p.meter != nil }

// SharesMemory is as for its [Machine].
func (p *Proc) SharesMemory() bool { return !p.apart }

// NodeProcs returns how many of the run's processors live in one memory.
func (p *Proc) NodeProcs() int {
	if p.SharesMemory() {
		return len(p.machine.Procs)
	}
	if nodes := p.machine.tree; p.meter == nil {
		return len(slices.DeleteFunc(slices.Clone(nodes.nodes), func(node int) bool { return node != nodes.nodes[p.ID] }))
	}
	return min(max(p.meter.CoresPerNode, 1), len(p.machine.Procs))
}

// Do charges one step.
func (p *Proc) Do(op Op) {
	if m := p.meter; m != nil {
		m.Clock += m.Costs.Ops[op]
		m.Steps[op]++
	}
}

// Repeat charges n steps.
func (p *Proc) Repeat(op Op, n int) {
	if m := p.meter; m != nil {
		m.Clock += m.Costs.Ops[op] * units.Duration(n)
		m.Steps[op] += int64(n)
	}
}

// Read charges a read of memory that no other processor is changing.
func (p *Proc) Read(addr Addr, size units.Bytes) {
	if p.meter != nil {
		p.meter.touch(addr, size, Read)
	}
}

// Write charges a write to memory that no other processor is waiting on.
func (p *Proc) Write(addr Addr, size units.Bytes) {
	if p.meter != nil {
		p.meter.touch(addr, size, Write)
	}
}

// Touch is Read or Write, as mode says.
func (p *Proc) Touch(addr Addr, size units.Bytes, mode Mode) {
	if p.meter != nil {
		p.meter.touch(addr, size, mode)
	}
}

// Copy charges the memory traffic of a long copy. A core that prefetches has both
// streams under way at once, so that only the slower one stalls it.
func (p *Proc) Copy(from, to Addr, size units.Bytes) {
	if p.meter != nil {
		p.meter.copy(from, to, size)
	}
}

// Follow is Read for a pointer that the next step needs, so that no work can overlap its miss.
func (p *Proc) Follow(addr Addr, size units.Bytes) {
	if p.meter != nil {
		p.meter.follow(addr, size)
	}
}

// VisitNode charges passing an event in a tree, whose links and key have the given size. The processor must be emulated.
func (p *Proc) VisitNode(addr Addr, size units.Bytes) {
	if m := p.meter; m.Costs.KeyOffset == 0 {
		m.touch(addr, size, Write)
	} else {
		m.copy(addr+Addr(m.Costs.KeyOffset), addr, 8) // the next step waits for both lines
	}
}

// Prefetched is Touch for memory that the engine has asked for ahead of time.
func (p *Proc) Prefetched(addr Addr, size units.Bytes, mode Mode) {
	if p.meter != nil {
		p.meter.prefetched(addr, size, mode)
	}
}

// Cost returns what a step takes. The processor must be emulated.
func (p *Proc) Cost(op Op) units.Duration { return p.meter.Costs.Ops[op] }

// AtOwnSpeed returns what this processor takes for instructions that take the first one d. It must be emulated.
func (p *Proc) AtOwnSpeed(d units.Duration) units.Duration {
	if first, own := p.machine.Procs[0].meter.Costs, p.meter.Costs; own != first {
		return units.Duration(float64(d) * own.PicosecondsPerInstruction / first.PicosecondsPerInstruction)
	}
	return d
}

// Allocate reserves emulated addresses, aligned to 16 bytes.
func (p *Proc) Allocate(size units.Bytes) Addr { return p.allocate(size, 16) }

// AllocateLines reserves emulated addresses that share no line with others.
func (p *Proc) AllocateLines(size units.Bytes) Addr { return p.allocate(size, widestLine) }

// widestLine is at least the coherence unit of every machine, real or emulated.
const widestLine = 128

func (p *Proc) allocate(size units.Bytes, align Addr) Addr {
	m := p.meter
	if m == nil {
		return 0
	}
	addr := (m.allocated + align - 1) &^ (align - 1)
	m.allocated = addr + (Addr(size)+align-1)&^(align-1)
	return addr
}

// Work performs computation that a model states, and returns how long it took.
// Natively it is a busy loop.
func (p *Proc) Work(account Account, w units.Work) units.Duration {
	m := p.meter
	if m == nil {
		return p.burn(w)
	}
	d := m.Costs.Time(w)
	if d < 0 || d > Never/2-m.Clock {
		p.Fail(ErrClockOverflow)
	}
	if m.spend(account, d); m.Clock >= m.interruptAt {
		m.interrupt(m.Clock - w.Time)
	}
	return d
}

// Estimate returns how long w would take, without performing it.
func (p *Proc) Estimate(w units.Work) units.Duration {
	if p.meter == nil {
		return lengthOf(w, float64(nativeInstruction))
	}
	return p.meter.Costs.Time(w)
}

// Rebook moves time that was spent as useful work to another account.
func (p *Proc) Rebook(to Account, d units.Duration) {
	if m := p.meter; m != nil {
		m.Spent[UsefulWork] -= d
		m.Spent[to] += d
	}
}

// Spent returns where its time has gone so far. It must be emulated.
func (p *Proc) Spent() [NumAccounts]units.Duration {
	spent := p.meter.Spent
	for op, n := range p.meter.Steps {
		spent[Ops[op].Account] += units.Duration(n) * p.meter.Costs.Ops[op]
	}
	return spent
}

// Now returns the time since the timed part of the run began.
func (p *Proc) Now() units.Duration {
	if p.meter == nil {
		return p.thread.stopwatch.now()
	}
	return p.meter.Clock - p.machine.origin
}

// Wait returns once ready is true. The function may only peek, at a [Word] or
// at [Mail]; the caller then reads in earnest. If the emulated machine hangs,
// reason completes "processor 3 waits for".
func (p *Proc) Wait(account Account, reason string, ready func() bool) {
	p.WaitUntil(Never, account, reason, ready)
}

// WaitUntil is like Wait but also ends when Now reaches the deadline. It returns
// how long it took.
func (p *Proc) WaitUntil(deadline units.Duration, account Account, reason string, ready func() bool) units.Duration {
	m := p.meter
	if m == nil && p.apart {
		return p.waitForMail(deadline, account, ready)
	} else if m == nil {
		return p.waitNatively(deadline, account, ready)
	}
	began := m.Clock
	if deadline != Never {
		deadline += p.machine.origin
	}
	for m.Clock < deadline {
		m.alarm, p.parking = deadline, true
		done := ready()
		p.parking = false
		if done {
			break
		}
		m.spinning = true
		m.spendUntil(account, m.Scheduler.Park(p.ID, m.alarm, reason))
		m.spinning = false
		p.StopIfAsked()
	}
	if m.Clock > began {
		p.Do(OpWait)
	}
	if m.Clock >= m.interruptAt {
		m.interrupt(began)
	}
	p.polls, m.polled = p.polls+1, m.Clock
	return m.Clock - began
}

// wake ends the sleep of p, if it sleeps, on behalf of another processor.
func (p *Proc) wake(by *Proc) {
	if by.meter == nil {
		p.thread.wake()
		return
	}
	by.meter.Scheduler.Wake(p.ID, by.meter.Clock)
}

// StopIfAsked ends this processor's part in the run if the run was cancelled or
// has failed elsewhere. Every loop that need not wait must call it now and then.
func (p *Proc) StopIfAsked() {
	if p.machine.stopped.Load() {
		panic(stop{})
	}
}

// Fail ends the run with err. It does not return.
func (p *Proc) Fail(err error) {
	p.machine.Stop(err)
	panic(stop{})
}
