package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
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

// connectStateBased gives each processor its part of the graph between units.
//
// If the model states no links, every LP precedes every other. Without lookahead only the earliest
// event can then be behind all other clocks, so no report could change a choice. Assumed: none is sent with lookahead either.
func connectStateBased(m *platform.Machine, homes []kernel.Home, links *kernel.Links, lpsPerUnit func(lps int) int) newRanking {
	if links.Out == nil {
		return func(*platform.Proc, int, int) ranking { return earliestFirst{} }
	}
	mail, lps := platform.NewMail(m, platform.Fixed[clockReport](clockReportSize)), make([]int, len(m.Procs))
	for _, home := range homes {
		lps[home.Proc]++
	}
	g := unitGraph{known: map[heard]int32{}, links: map[[2]unitID]int{}, neighbours: map[[2]int32]int32{}}
	for _, n := range lps {
		count := max((n+lpsPerUnit(n)-1)/lpsPerUnit(n), 1)
		g.procs = append(g.procs, &stateBased{mail: mail, clocks: make([]event.Time, count), units: make([]linkedUnit, count)})
	}
	unitOf := func(home kernel.Home) unitID {
		return unitID{home.Proc, home.Index / int32(lpsPerUnit(lps[home.Proc]))}
	}
	for from, out := range links.Out {
		for _, link := range out {
			g.link(unitOf(homes[from]), unitOf(homes[link.To]), link.Lookahead)
		}
	}
	procs := g.procs
	return func(p *platform.Proc, _, _ int) ranking {
		procs[p.ID].allocate(p)
		return procs[p.ID]
	}
}

// earliestFirst is SB where it has nothing to go by.
type earliestFirst struct{ unconcerned }

func (earliestFirst) rank(eventAt) float64          { return 0 }
func (earliestFirst) until(rank float64) event.Time { return untilUnlessZero(rank) }

// unitGraph is needed only until the links have been dealt out.
type unitGraph struct {
	procs      []*stateBased
	known      map[heard]int32    // the index of a clock
	links      map[[2]unitID]int  // of a predecessor
	neighbours map[[2]int32]int32 // and of a neighbour
}

type unitID struct{ proc, unit int32 }

// heard is a unit as another processor knows it.
type heard struct {
	unitID
	by int32
}

func (g *unitGraph) link(from, to unitID, lookahead event.Time) {
	if from == to {
		return // a unit takes its own events in order
	}
	u := &g.procs[to.proc].units[to.unit]
	if i, linked := g.links[[2]unitID{from, to}]; linked {
		u.predecessors[i].lookahead = min(u.predecessors[i].lookahead, lookahead)
		return
	}
	g.links[[2]unitID{from, to}] = len(u.predecessors)
	u.predecessors = append(u.predecessors, predecessor{g.clockOf(from, to.proc), lookahead})
}

// clockOf returns where a processor keeps the clock of a unit, and has it reported there.
func (g *unitGraph) clockOf(id unitID, proc int32) int32 {
	if id.proc == proc {
		return id.unit
	}
	if clock, known := g.known[heard{id, proc}]; known {
		return clock
	}
	sender, receiver := g.procs[id.proc], g.procs[proc]
	to, met := g.neighbours[[2]int32{id.proc, proc}]
	if !met {
		to = int32(len(sender.neighbours))
		g.neighbours[[2]int32{id.proc, proc}], sender.neighbours = to, append(sender.neighbours, neighbour{proc: int(proc)})
	}
	clock := int32(len(receiver.clocks))
	g.known[heard{id, proc}], receiver.clocks = clock, append(receiver.clocks, 0)
	sender.units[id.unit].listeners = append(sender.units[id.unit].listeners, listener{to, clock})
	return clock
}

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
