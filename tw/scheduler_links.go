package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
)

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
