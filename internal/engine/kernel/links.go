package kernel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// Links is a model's graph of who may send to whom, and how soon.
type Links struct {
	// Out lists each LP's links to other LPs, by target. It is nil if every LP
	// is linked to every other with lookahead Uniform.
	Out     [][]sim.Link
	Uniform event.Time
	homes   []Home
	remedy  string
}

// Links reads and checks the model's graph.
func (w *World[S, M]) Links() (*Links, error) {
	l, err := ReadLinks(w.Model)
	if err == nil {
		l.homes = w.Homes
	}
	return l, err
}

// ReadLinks is that for LPs that have not been placed.
func ReadLinks[S, M any](m *sim.Model[S, M]) (*Links, error) {
	l := &Links{Uniform: m.Lookahead, remedy: cmp.Or(m.Remedy, "state a larger lookahead in the model")}
	if m.Links == nil {
		if !(m.Lookahead >= 0) {
			return nil, input.Errorf("the model's lookahead is %v; it must be zero or more", m.Lookahead)
		}
		return l, nil
	}
	l.Out = make([][]sim.Link, m.LPs)
	for from := range event.LP(m.LPs) {
		var out []sim.Link
		for _, link := range m.Links(from) {
			if link.To < 0 || int(link.To) >= m.LPs || !(link.Lookahead >= 0) {
				return nil, input.Errorf("the model links LP %d to LP %d with lookahead %v; it has LPs 0 to %d, and a lookahead must be zero or more", from, link.To, link.Lookahead, m.LPs-1)
			}
			if link.To != from {
				out = append(out, link)
			}
		}
		l.Out[from] = leastToEach(out)
	}
	return l, nil
}

// leastToEach sorts links by target, and keeps for each the one with the least lookahead.
func leastToEach(links []sim.Link) []sim.Link {
	slices.SortFunc(links, func(a, b sim.Link) int { return cmp.Or(cmp.Compare(a.To, b.To), cmp.Compare(a.Lookahead, b.Lookahead)) })
	return slices.CompactFunc(links, func(a, b sim.Link) bool { return a.To == b.To })
}

// Lookahead returns that of the link between two different LPs, or Forever if there is none.
func (l *Links) Lookahead(from, to event.LP) event.Time {
	if l.Out == nil {
		return l.Uniform
	}
	out := l.Out[from]
	for len(out) > 4 {
		if half := len(out) / 2; out[half].To <= to {
			out = out[half:]
		} else {
			out = out[:half]
		}
	}
	for _, link := range out {
		if link.To == to {
			return link.Lookahead
		}
	}
	return event.Forever
}

// Least returns the least lookahead of all links, or Forever if there are none.
func (l *Links) Least() event.Time {
	if l.Out == nil {
		return l.Uniform
	}
	least := event.Forever
	for _, out := range l.Out {
		for _, link := range out {
			least = min(least, link.Lookahead)
		}
	}
	return least
}

// Breach describes a send that came sooner than its link allows.
func (l *Links) Breach(from, to event.LP, now, at event.Time) error {
	lookahead := l.Lookahead(from, to)
	if lookahead == event.Forever {
		return fmt.Errorf("LP %d, at time %v, sends to LP %d, but the model states no link from %d to %d; add the link", from, now, to, from, to)
	}
	return fmt.Errorf("LP %d, at time %v, breaks its stated lookahead: it sends to LP %d with delay %v, and the link promises %v; state a smaller lookahead or send later",
		from, now, to, at-now, lookahead)
}

// refuseZeroCycle returns an error if some cycle of links has no lookahead.
func (l *Links) refuseZeroCycle(protocol string) error {
	var cycle []int
	if l.Out != nil {
		cycle = zeroCycle(l.Out)
	} else if l.Uniform == 0 && len(l.homes) > 1 {
		cycle = []int{0, 1}
	}
	if cycle == nil {
		return nil
	}
	const mostNamed = 8
	var names []string
	for _, lp := range cycle[:min(len(cycle), mostNamed)] {
		names = append(names, fmt.Sprint("LP ", lp))
	}
	if len(cycle) > mostNamed {
		names = append(names, "...")
	}
	return input.Errorf("%s cannot run this model: the cycle %s -> %s has zero lookahead, so no event on it is ever known to be safe; %s, or use --protocol tw",
		protocol, strings.Join(names, " -> "), names[0], l.remedy)
}

// zeroCycle returns the nodes of a cycle of links without lookahead, or nil.
func zeroCycle(out [][]sim.Link) []int {
	const unseen, onPath, finished = 0, 1, 2
	state, next := make([]uint8, len(out)), make([]int, len(out))
	for root := range out {
		for path := []int{root}; state[root] != finished; {
			at := path[len(path)-1]
			if state[at] = onPath; next[at] == len(out[at]) {
				state[at], path = finished, path[:len(path)-1]
				continue
			}
			link := out[at][next[at]]
			next[at]++
			switch to := int(link.To); {
			case link.Lookahead > 0:
			case state[to] == onPath:
				return path[slices.Index(path, to):]
			case state[to] == unseen:
				path = append(path, to)
			}
		}
	}
	return nil
}
