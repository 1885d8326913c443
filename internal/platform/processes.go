package platform

import (
	"time"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// Wire joins the processes of one run. Only the goroutine that runs the machine uses it.
type Wire interface {
	// Self returns this process's number, and Nodes that of each one's node.
	Self() int
	Nodes() []int
	// Send copies data to a channel of another process. While that process is far behind
	// with taking in what it has been sent, this one waits, and polls.
	Send(to, channel int, data []byte)
	// Poll takes in all that has arrived, or only the first of it.
	Poll(all bool)
	// Has reports whether a channel has data, and Take returns that: whole sends, one after
	// another. The bytes are good until the next call for that channel.
	Has(channel int) bool
	Take(channel int) []byte
}

// NewProcesses returns a machine whose processors are processes, one of which is this one.
// All must make the same mail and reductions, in the same order.
func NewProcesses(wire Wire) *Machine {
	nodes := wire.Nodes()
	m := &Machine{wire: wire, packs: true, tree: newTree(nodes)}
	for id := range nodes {
		m.Procs = append(m.Procs, &Proc{ID: id, machine: m, apart: true})
	}
	m.Procs[wire.Self()].thread.init(1)
	return m
}

// Own returns this process's processor, or nil if all are here.
func (m *Machine) Own() *Proc {
	if m.wire == nil {
		return nil
	}
	return m.Procs[m.wire.Self()]
}

// IsHere reports whether a processor runs in this process.
func (m *Machine) IsHere(proc int) bool { return m.wire == nil || proc == m.wire.Self() }

// Untimed runs work that the processes do together before or after Run, and returns what stopped it, if anything.
func (m *Machine) Untimed(work func(*Proc)) error {
	m.guard(m.Own(), work)
	if m.stopped.Load() {
		return m.err
	}
	return nil
}

// runAsProcess gives every process the same elapsed time. Only its own row of the accounts is filled in.
func (m *Machine) runAsProcess(setUp, body func(*Proc)) Timing {
	p, latest := m.Own(), NewReduction(m, 8, func(a, b units.Duration) units.Duration { return max(a, b) })
	timing := Timing{Spent: make([][NumAccounts]units.Duration, len(m.Procs))}
	m.guard(p, setUp)
	m.guard(p, func(p *Proc) {
		for range 2 { // the first wakes those that have gone to sleep
			latest.Combine(p, 0)
		}
		p.thread.waited = [NumAccounts]units.Duration{}
		p.thread.stopwatch.start(clock.Now())
		body(p)
		finished, spent := p.Now(), p.thread.waited
		timing.Elapsed = max(latest.Combine(p, finished), clock.Resolution())
		timing.Spent[p.ID] = nativeAccounts(spent, finished, timing.Elapsed)
	})
	return timing
}

// waitForMail is the wait of a process, which nothing wakes: it polls, less eagerly as time goes by.
func (p *Proc) waitForMail(deadline units.Duration, account Account, ready func() bool) units.Duration {
	const pollsPerClockRead, longestNap = 4, units.Millisecond
	if ready() {
		return 0
	}
	t, began := &p.thread, p.Now()
	for now, done := began, false; !done && now < deadline; now = p.Now() {
		p.StopIfAsked()
		for i := 0; i < pollsPerClockRead && !done; i++ {
			p.machine.wire.Poll(false)
			done = ready()
		}
		switch waited := now - began; {
		case done:
		case waited > 10*longestYielding:
			time.Sleep(time.Duration(min(waited/64, longestNap, deadline-now) / units.Nanosecond))
		case waited >= t.spin:
			p.offerCore()
		}
	}
	p.polls++
	waited := p.Now() - began
	t.waited[account] += waited
	return waited
}
