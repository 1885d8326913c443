package handlertime

import (
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/costs"
)

// converter turns timings into instructions.
type converter struct {
	offset      float64 // the picoseconds that a call costs more than it was timed at
	instruction float64 // picoseconds
}

// total returns the instructions of some calls. Each is at least one.
func (c converter) total(s sum) float64 {
	return max((s.time+s.events*c.offset)/c.instruction, s.events)
}

// mean is rounded to keep files small.
func (c converter) mean(s sum) float32 { return float32(math.Round(c.total(s) / s.events)) }

// table returns what has been added. The tally is of no use afterwards.
func (t *tally) table(offset, instruction float64) *costs.Table {
	var noise, events float64
	for _, s := range t.stretches {
		noise += s.steady()
	}
	for _, s := range t.slots {
		events += s.events
	}
	c, overall := converter{offset, instruction}, converter{offset - noise/max(events, 1), instruction}
	table := &costs.Table{LPs: t.lps, Listed: make(map[uint64]float32, len(t.listed)), ListedFrom: t.listedFrom, Summary: t.summary(overall)}
	for tag, took := range t.listed {
		table.Listed[tag] = c.mean(sum{1, float64(took)})
	}
	for _, s := range t.stretches {
		kinds := map[int][]costs.Cell{}
		for kind, row := range s.kinds {
			for i := range row {
				kinds[kind] = append(kinds[kind], row[i].bins(c))
			}
		}
		table.Stretches = append(table.Stretches, costs.Stretch{From: s.from, Kinds: kinds})
	}
	if events, instructions := table.Total(); events > 0 {
		table.Summary.Mean = instructions / float64(events) // as the rounded cells have it
	}
	table.Slots = t.slotTable(overall)
	return table
}

func (c *cell) bins(convert converter) costs.Cell {
	bins, sums := costs.Cell{}, []sum{c.light}
	if c.heavy != nil {
		sums = append(sums, *c.heavy...)
	}
	for magnitude, s := range sums {
		if s.events > 0 {
			bins = append(bins, costs.Bin{Magnitude: magnitude, Events: int64(s.events), Mean: convert.mean(s)})
		}
	}
	return bins
}

func (t *tally) summary(c converter) costs.Summary {
	var all sum
	busiest := 0
	for i, s := range t.slots {
		if all.add(s.sum); c.total(s.sum) > c.total(t.slots[busiest].sum) {
			busiest = i
		}
	}
	if all.events == 0 {
		return costs.Summary{Mean: 1}
	}
	var top sum
	for _, bin := range slices.Backward(t.histogram[:]) {
		if taken := min(bin.events, all.events/100-top.events); taken > 0 {
			top.add(sum{taken, bin.time * taken / bin.events})
		}
	}
	total := c.total(all)
	return costs.Summary{
		Events: int64(all.events), Mean: total / all.events, Heaviest: float64(c.mean(sum{1, float64(t.heaviest)})),
		TopShare:  min(c.total(top)/total, 1),
		BusiestLP: t.firstLP(busiest), BusiestShare: min(c.total(t.slots[busiest].sum)/total, 1),
	}
}
