package ctw

import (
	"context"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// mostDistanceLPs bounds the table of distances, which has a row and a column per LP.
const mostDistanceLPs = 4096

// roundingMargin pulls a bound in by more than rounding can have pushed it out.
// An event's time is rounded at each hop of a path, but its distance only as a sum.
const roundingMargin = 1 - 2*mostDistanceLPs*0x1p-52

// distances is the paper's Figure 3: an LP's window ends when the first event of
// any LP could reach it. That includes its own, around a cycle, which the figure omits.
type distances struct {
	p    *platform.Proc
	lps  []event.LP
	rows [][]event.Time // for each of its LPs, the distance to it from every LP
	// share gives everyone's first times in return for this processor's.
	share    func(firsts []event.Time) []event.Time
	rowsAddr platform.Addr
}

func byDistances(ctx context.Context, s site, algorithm string) (func(*platform.Proc, []event.LP) adjuster, error) {
	n := len(s.homes)
	if n > mostDistanceLPs {
		return nil, input.Errorf("protocol.algorithm: %s keeps the distance between every two LPs, and takes at most %d of them; this model has %d, so use successors or global", algorithm, mostDistanceLPs, n)
	}
	rows, incoming := make([][]event.Time, n), kernel.Reversed(s.links.Out)
	for to := range rows {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		if s.links.Out != nil {
			rows[to] = distancesTo(to, incoming)
			continue
		}
		rows[to] = slices.Repeat([]event.Time{s.links.Uniform}, n)
		if rows[to][to] *= 2; n == 1 {
			rows[to][to] = event.Forever
		}
	}
	sharing := newSharing(s)
	return func(p *platform.Proc, lps []event.LP) adjuster {
		d := &distances{p: p, lps: lps, share: sharing(p, lps), rowsAddr: p.AllocateLines(units.Bytes(8 * n * len(lps)))}
		for _, lp := range lps {
			d.rows = append(d.rows, rows[lp])
		}
		return d
	}, nil
}

// distancesTo is Dijkstra's algorithm over paths of at least one link.
func distancesTo(target int, incoming [][]sim.Link) []event.Time {
	row := slices.Repeat([]event.Time{event.Forever}, len(incoming))
	frontier := eventq.New[struct{}]("heap", platform.NewNative(1).Procs[0]).Set
	frontier.Push(&eventq.Header{LP: event.LP(target)})
	for at := frontier.Min(); at != nil; at = frontier.Min() {
		if frontier.Pop(); at.Key.Time > row[at.LP] {
			continue
		}
		for _, link := range incoming[at.LP] {
			if distance := at.Key.Time + link.Lookahead; distance < row[link.To] {
				row[link.To] = distance
				frontier.Push(&eventq.Header{Key: event.Key{Time: distance}, LP: link.To})
			}
		}
	}
	return row
}

func (d *distances) adjust(firsts, ends []event.Time, _ event.Time) {
	all := d.share(firsts)
	for i, row := range d.rows {
		if firsts[i] >= ends[i] {
			ends[i] = 0 // it has nothing to run, and must not run what arrives meanwhile
			continue
		}
		reached := event.Forever
		for from, distance := range row {
			if t := all[from] + distance; t < reached {
				reached = t
			}
		}
		ends[i] = min(ends[i], reached*roundingMargin)
		d.p.Repeat(platform.OpWindow, len(row))
		d.p.Read(d.rowsAddr+platform.Addr(8*i*len(row)), units.Bytes(8*len(row)))
	}
}

// newSharing returns a way for each processor to learn the first times of all LPs.
// What it returns is good until the LBTS, which no processor passes alone.
func newSharing(s site) func(*platform.Proc, []event.LP) func([]event.Time) []event.Time {
	size := units.Bytes(8 * len(s.homes))
	if s.machine.SharesMemory() {
		all, addr, nominated := make([]event.Time, len(s.homes)), s.machine.Procs[0].AllocateLines(size), platform.NewBarrier(s.machine)
		return func(p *platform.Proc, lps []event.LP) func([]event.Time) []event.Time {
			return func(firsts []event.Time) []event.Time {
				for i, lp := range lps {
					all[lp] = firsts[i]
					p.Write(addr+platform.Addr(8*lp), 8)
				}
				nominated.Wait(p)
				p.Read(addr, size)
				return all
			}
		}
	}
	gather := platform.NewReduction(s.machine, size, func(a, b []event.Time) []event.Time {
		for lp := range a {
			a[lp] = min(a[lp], b[lp])
		}
		return a
	})
	return func(p *platform.Proc, lps []event.LP) func([]event.Time) []event.Time {
		mine := make([]event.Time, len(s.homes))
		return func(firsts []event.Time) []event.Time {
			for lp := range mine {
				mine[lp] = event.Forever
			}
			for i, lp := range lps {
				mine[lp] = firsts[i]
			}
			p.Repeat(platform.OpWindow, len(mine))
			return gather.Combine(p, mine)
		}
	}
}
