package platform

import (
	"math"

	"github.com/twemu/twemu/units"
)

// Never is a time that no clock reaches.
const Never units.Duration = math.MaxInt64

// Costs turns steps and instructions into time on one machine.
type Costs struct {
	Ops [NumOps]units.Duration
	// PicosecondsPerInstruction keeps its fraction: it multiplies large counts.
	PicosecondsPerInstruction float64
	// Overlap is how much of a stall on private data an out-of-order core fills with later work.
	Overlap units.Duration
	// Prefetches is true of a core that fetches lines before they are asked for.
	Prefetches bool
	// PrefetchLead is how much of a miss is over when the engine needs a line that it has hinted at.
	PrefetchLead units.Duration
	// Hold is how long a core may go on with atomic operations on a line that others wait for.
	Hold          units.Duration
	Interruptions Interruptions
	// KeyOffset is set for a simulator whose trees are linked through its events: how far the key lies behind the links.
	KeyOffset units.Bytes
	// OnStall, if set, sees each stall to which Overlap or PrefetchLead applies. Calibration fits them with it.
	OnStall func(mode Mode, hinted bool, stall units.Duration)
}

// AtSpeed returns the costs of a core that works so many times as fast.
func (c Costs) AtSpeed(speed float64) *Costs {
	for op, d := range c.Ops {
		c.Ops[op] = units.Duration(float64(d) / speed)
	}
	c.PicosecondsPerInstruction /= speed
	return &c
}

// Time returns how long w takes.
func (c *Costs) Time(w units.Work) units.Duration {
	if w.Instructions == 0 {
		return w.Time
	}
	return lengthOf(w, c.PicosecondsPerInstruction)
}

// lengthOf stops at half of Never, which is more than any clock may reach.
func lengthOf(w units.Work, picosecondsPerInstruction float64) units.Duration {
	scaled := min(float64(w.Instructions)*picosecondsPerInstruction, float64(Never/2))
	return min(w.Time, Never/2) + units.Duration(math.Round(scaled))
}

// Scheduler interleaves emulated processors. Exactly one runs at any moment.
type Scheduler interface {
	// Yield lets earlier processors run until proc is the earliest.
	Yield(proc int)
	// Park suspends proc until it is woken or the time comes, and returns the
	// time at which it goes on.
	Park(proc int, until units.Duration, reason string) units.Duration
	// Wake makes a parked processor go on no later than at.
	Wake(proc int, at units.Duration)
}

// Meter is the clock and the accounts of one emulated processor.
// Clock always equals the start time plus Spent plus Steps at their Costs.
type Meter struct {
	Clock units.Duration
	// Horizon is the clock of the earliest other processor that can run.
	Horizon units.Duration
	// Latency is the least time in which one processor can affect another.
	Latency units.Duration

	Costs   *Costs
	Memory  Memory
	Network Network // nil on shared memory
	// CoresPerNode is how many processors of a network share a memory; zero means one.
	CoresPerNode int
	// Packs says that the network takes several items in one packet.
	Packs     bool
	Calls     Calls
	Scheduler Scheduler

	Steps [NumOps]int64
	Spent [NumAccounts]units.Duration

	hot       hotSpans
	proc      int
	allocated Addr
	locked    bool           // inside a critical section, which never yields
	spinning  bool           // parked, where a real processor would be polling
	alarm     units.Duration // the earliest arrival seen while deciding to park
	owed      units.Duration // for critical sections that others have since disturbed

	interruptAt  units.Duration
	polled       units.Duration // when it last looked at the network
	payloads     Addr
	payloadsUsed units.Bytes
}

func (m *Meter) spend(account Account, d units.Duration) {
	m.Clock += d
	m.Spent[account] += d
}

func (m *Meter) spendUntil(account Account, t units.Duration) {
	if t > m.Clock {
		m.spend(account, t-m.Clock)
	}
}

// touch is kept out of line so that the hooks that call it can be inlined.
//
//go:noinline
func (m *Meter) touch(addr Addr, size units.Bytes, mode Mode) {
	stall := m.Memory.Access(m.proc, addr, size, mode, m.Clock)
	if m.spend(MemoryStall, max(stall-m.Costs.Overlap, 0)); m.Costs.OnStall != nil {
		m.Costs.OnStall(mode, false, stall)
	}
}

//go:noinline
func (m *Meter) copy(from, to Addr, size units.Bytes) {
	reading := m.Memory.Access(m.proc, from, size, Read, m.Clock)
	stall := max(reading, m.Memory.Access(m.proc, to, size, Write, m.Clock))
	if m.spend(MemoryStall, max(stall-m.Costs.Overlap, 0)); m.Costs.OnStall != nil {
		m.Costs.OnStall(Read, false, stall)
	}
}

//go:noinline
func (m *Meter) follow(addr Addr, size units.Bytes) {
	m.spend(MemoryStall, m.Memory.Access(m.proc, addr, size, Read, m.Clock))
}

//go:noinline
func (m *Meter) prefetched(addr Addr, size units.Bytes, mode Mode) {
	stall := m.Memory.Access(m.proc, addr, size, mode, m.Clock)
	if m.spend(MemoryStall, max(stall-m.Costs.PrefetchLead, 0)); m.Costs.OnStall != nil {
		m.Costs.OnStall(mode, true, stall)
	}
}

// awaitTurn yields until no other processor is more than lead behind this one.
func (m *Meter) awaitTurn(lead units.Duration) {
	if m.Clock-lead > m.Horizon && !m.locked {
		m.Scheduler.Yield(m.proc)
	}
}

// beforeLooking allows a lead of one latency, since what a laggard does within
// it could not have been seen yet. That saves most coroutine switches.
func (m *Meter) beforeLooking() { m.awaitTurn(m.Latency) }

// beforeChanging allows no lead, or a laggard would see into its future.
func (m *Meter) beforeChanging() { m.awaitTurn(0) }
