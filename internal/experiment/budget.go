package experiment

import (
	"errors"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// The ways in which a run can exceed its [Budget].
var (
	ErrTooSlow   = errors.New("it was far slower than others")
	ErrTooCostly = errors.New("it took too long to emulate")
)

// Budget ends a hopeless emulated run, at the same point on every computer.
// It serves one run.
type Budget struct {
	// Seconds is the most emulated time. Zero is no limit.
	Seconds float64
	// Effort is the most memory accesses and packets, which is what the host's time
	// goes with. Zero is no limit.
	Effort int64
	// Spent is the effort that the run took, set-up included.
	Spent int64
}

// metered is hardware that keeps to a budget.
type metered struct {
	platform.Memory
	platform.Network
	budget    *Budget
	machine   *platform.Machine
	timed     bool // set-up is over
	nextCheck int64
}

// machine returns the processors of h, under the budget if there is one.
func (b *Budget) machine(h emu.Hardware) *platform.Machine {
	if b == nil {
		return emu.New(&h)
	}
	m := &metered{Memory: h.Memory, Network: h.Network, budget: b}
	if h.Memory, h.Gauges = m, append([]emu.Gauges{m}, h.Gauges...); h.Network != nil {
		h.Network = m
	}
	m.machine = emu.New(&h)
	return m.machine
}

func (m *metered) Access(proc int, addr platform.Addr, size units.Bytes, mode platform.Mode, now units.Duration) units.Duration {
	const lineSize = 128
	m.spend(proc, 1+int64(size/lineSize))
	return m.Memory.Access(proc, addr, size, mode, now)
}

func (m *metered) Send(from, to int, size units.Bytes, now units.Duration) (resume, arrival units.Duration) {
	const accessesPerPacket = 8
	m.spend(from, accessesPerPacket)
	return m.Network.Send(from, to, size, now)
}

func (m *metered) Prefetch(proc int) {
	if p, ok := m.Memory.(platform.Prefetcher); ok {
		p.Prefetch(proc)
	}
}

func (m *metered) spend(proc int, effort int64) {
	if m.budget.Spent += effort; m.budget.Spent >= m.nextCheck {
		m.check(proc)
	}
}

func (m *metered) check(proc int) {
	const period = 61 // a prime, so that all processors get their turn
	b := m.budget
	switch m.nextCheck = b.Spent + period; {
	case !m.timed:
	case b.Effort > 0 && b.Spent > b.Effort:
		m.machine.Stop(ErrTooCostly)
	case b.Seconds > 0 && m.machine.Procs[proc].Now().Seconds() > b.Seconds:
		m.machine.Stop(ErrTooSlow)
	}
}

func (m *metered) ResetFigures()                     { m.timed = true }
func (*metered) Figures(units.Duration) []emu.Figure { return nil }
