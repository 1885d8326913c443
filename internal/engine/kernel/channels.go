package kernel

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

func (l *Links) members(procs int) [][]event.LP {
	members := make([][]event.LP, procs)
	for lp, home := range l.homes {
		members[home.Proc] = append(members[home.Proc], event.LP(lp))
	}
	return members
}

// Channels returns the graph between processors, each one's links in order: a link's To
// is a processor, and its lookahead the least of the links between their LPs.
func (l *Links) Channels(procs int) [][]sim.Link {
	members, channels := l.members(procs), make([][]sim.Link, procs)
	var all []sim.Link
	for from, lps := range members {
		all = all[:0]
		for to := 0; l.Out == nil && len(lps) > 0 && to < procs; to++ {
			if len(members[to]) > 0 {
				all = append(all, sim.Link{To: event.LP(to), Lookahead: l.Uniform})
			}
		}
		for i := 0; l.Out != nil && i < len(lps); i++ {
			for _, link := range l.Out[lps[i]] {
				all = append(all, sim.Link{To: event.LP(l.homes[link.To].Proc), Lookahead: link.Lookahead})
			}
		}
		all = slices.DeleteFunc(all, func(link sim.Link) bool { return int(link.To) == from || link.Lookahead == event.Forever })
		channels[from] = slices.Clone(leastToEach(all))
	}
	return channels
}

// Leads returns for each processor the least lookahead of its channels, or Forever if it has none.
func (l *Links) Leads(procs int) []event.Time {
	leads := slices.Repeat([]event.Time{event.Forever}, procs)
	spread := slices.ContainsFunc(l.homes, func(home Home) bool { return home.Proc != l.homes[0].Proc })
	for lp, home := range l.homes {
		if l.Out == nil && spread {
			leads[home.Proc] = l.Uniform
		}
		for i := 0; l.Out != nil && i < len(l.Out[lp]); i++ {
			if link := l.Out[lp][i]; l.homes[link.To].Proc != home.Proc {
				leads[home.Proc] = min(leads[home.Proc], link.Lookahead)
			}
		}
	}
	return leads
}

// Reversed returns a graph with every link turned round.
func Reversed(out [][]sim.Link) [][]sim.Link {
	in := make([][]sim.Link, len(out))
	for from, links := range out {
		for _, link := range links {
			in[link.To] = append(in[link.To], sim.Link{To: event.LP(from), Lookahead: link.Lookahead})
		}
	}
	return in
}

// Reach reports for each node of a graph whether a path leads to it from start.
func Reach(out [][]sim.Link, start int) []bool {
	reached, count := make([]bool, len(out)), 0
	for queue := []int{start}; len(queue) > 0 && count < len(out); queue = queue[1:] {
		for _, link := range out[queue[0]] {
			if !reached[link.To] {
				reached[link.To] = true
				count++
				queue = append(queue, int(link.To))
			}
		}
	}
	return reached
}
