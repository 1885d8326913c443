package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// stateBased is SB (Quaglia): an event goes first if only a rollback of an immediate
// predecessor could undo it. If there is no such event, the earliest runs.
//
// Assumed: the state that is looked at is each predecessor's clock, which with the link's
// lookahead must lie beyond the event; of several such events the earliest runs; and after each
// batch the clocks that have moved are sent, in messages of their own, to the processors of their successors.
type stateBased struct {
	unconcerned
	mail platform.Mail[clockReport]
	gvt  event.Time

	// clocks has this processor's units, and then their predecessors elsewhere as last reported.
	clocks     []event.Time
	units      []linkedUnit
	moved      []int // the units whose clocks have yet to be reported
	neighbours []neighbour
	addressed  []int // the neighbours that have reports waiting

	clockTable, linkTable entries
	_                     [128]byte
}

type linkedUnit struct {
	predecessors []predecessor
	listeners    []listener
	firstLink    int // where those two begin in linkTable
	moved        bool
}

type predecessor struct {
	clock     int32 // an index
	lookahead event.Time
}

// listener is a neighbour with a successor of some unit, and the index at which it keeps that unit's clock.
type listener struct{ neighbour, clock int32 }

// neighbour is a processor that is sent reports.
type neighbour struct {
	proc    int
	reports []clockReport
}

type clockReport struct {
	clock int32
	time  event.Time
}

const clockReportSize units.Bytes = 16

func (s *stateBased) allocate(p *platform.Proc) {
	const clockSize, linkSize = 8, 16
	links := 0
	for i := range s.units {
		u := &s.units[i]
		u.firstLink, links = links, links+len(u.predecessors)+len(u.listeners)
	}
	s.clockTable, s.linkTable = newEntries(p, len(s.clocks), clockSize), newEntries(p, links, linkSize)
}

func (s *stateBased) look(_, gvt event.Time) { s.gvt = gvt }

// rank is 0 if no predecessor can send anything before c without rolling back, and otherwise 1.
func (s *stateBased) rank(c eventAt) float64 {
	u := &s.units[c.unit]
	for i, from := range u.predecessors {
		s.linkTable.p.Do(platform.OpChannel)
		s.linkTable.read(u.firstLink + i)
		s.clockTable.read(int(from.clock))
		if max(s.clocks[from.clock], s.gvt)+from.lookahead <= c.time {
			return 1
		}
	}
	return 0
}

func (*stateBased) until(rank float64) event.Time { return untilUnlessZero(rank) }

func (s *stateBased) handled(e eventAt, _ event.Time) { s.setClock(e.unit, e.time) }

func (s *stateBased) rolledBack(unit int, clock event.Time) { s.setClock(unit, clock) }

func (s *stateBased) setClock(unit int, clock event.Time) {
	s.clockTable.update(unit)
	if u := &s.units[unit]; !u.moved && len(u.listeners) > 0 && clock != s.clocks[unit] {
		u.moved, s.moved = true, append(s.moved, unit)
	}
	s.clocks[unit] = clock
}

// exchange comes after this processor's events have left, and before it next takes
// any in. So a report is not acted on ahead of the events that were sent before it.
func (s *stateBased) exchange() {
	p := s.clockTable.p
	for _, unit := range s.moved {
		u := &s.units[unit]
		u.moved = false
		for i, l := range u.listeners {
			p.Do(platform.OpNull)
			s.linkTable.read(u.firstLink + len(u.predecessors) + i)
			to := &s.neighbours[l.neighbour]
			if to.reports = append(to.reports, clockReport{l.clock, s.clocks[unit]}); len(to.reports) == 1 {
				s.addressed = append(s.addressed, int(l.neighbour))
			}
		}
	}
	for _, i := range s.addressed {
		to := &s.neighbours[i]
		s.mail.Send(p, to.proc, to.reports...)
		to.reports = to.reports[:0]
	}
	s.moved, s.addressed = s.moved[:0], s.addressed[:0]
	if len(s.clocks) == len(s.units) {
		return // nobody reports here
	}
	for _, report := range s.mail.Receive(p) {
		s.clockTable.update(int(report.clock))
		s.clocks[report.clock] = report.time
	}
}

func (s *stateBased) peek() bool { return s.mail.Peek(s.clockTable.p) }

// earliestFirst is SB where it has nothing to go by.
type earliestFirst struct{ unconcerned }

func (earliestFirst) rank(eventAt) float64          { return 0 }
func (earliestFirst) until(rank float64) event.Time { return untilUnlessZero(rank) }
