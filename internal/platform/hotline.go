package platform

import "github.com/twemu/twemu/units"

// hotLine is a cache line that processors communicate through. Accesses to it
// are made in time order, and wait for the write before them to complete.
type hotLine struct {
	addr    Addr
	account Account
	settled units.Duration
	// owner got the line for an atomic operation. It keeps it for as long as more follow at once, but not beyond until.
	owner   *Proc
	until   units.Duration
	holds   uint8
	waiting []*Proc // in order
}

func (l *hotLine) access(p *Proc, mode Mode) {
	m := p.meter
	if mode == Read {
		m.beforeLooking()
	} else {
		m.beforeChanging()
	}
	kept := l.owner == p && (len(l.waiting) == 0 || m.Clock < l.until)
	if !kept && (l.owner != nil || len(l.waiting) > 0) && !m.locked {
		l.awaitTurn(p)
	}
	m.spendUntil(l.account, l.settled)
	m.spend(l.account, m.Memory.Access(m.proc, l.addr, 8, mode, m.Clock))
	if mode != Read || !kept && l.owner != nil { // taking a line from its owner is as exclusive as a write
		l.settled = m.Clock
	}
	if !kept {
		if l.owner = nil; mode == Atomic && m.Costs.Hold > 0 {
			// From a half to one and a half holds. A fixed time would end every hold at the same point of a loop.
			l.holds += 159
			l.owner, l.until = p, m.Clock+m.Costs.Hold/2+m.Costs.Hold*units.Duration(l.holds)/256
		}
	}
}

// awaitTurn waits for those who asked before, and for the owner.
func (l *hotLine) awaitTurn(p *Proc) {
	const pause = 8 // an owner that leaves the line alone for this part of its hold has done with it
	m := p.meter
	sleep := func(until units.Duration) {
		m.spendUntil(l.account, m.Scheduler.Park(p.ID, until, "a cache line"))
		p.StopIfAsked()
	}
	for l.waiting = append(l.waiting, p); l.waiting[0] != p; {
		sleep(Never)
	}
	for l.owner != nil && l.owner != p {
		free := min(l.settled+m.Costs.Hold/pause, l.until)
		if m.Clock >= free {
			break
		}
		sleep(free)
	}
	if l.waiting = l.waiting[1:]; len(l.waiting) > 0 {
		l.waiting[0].wake(p)
	}
}
