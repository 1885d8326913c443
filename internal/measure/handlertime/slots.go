package handlertime

import (
	"math"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// usual is the calls of one kind in one group of LPs, over the run so far.
type usual struct {
	light  sum
	events float64
}

// slotSums holds an LP's calls against what is usual for their kinds in its group.
type slotSums struct {
	sum
	light ratio // of their time
	heavy ratio // of their number
}

type ratio struct{ actual, expected float64 }

func (r *ratio) add(other ratio) {
	r.actual, r.expected = r.actual+other.actual, r.expected+other.expected
}

// excessOver returns the share by which r exceeds the ratio of its whole group, in steps of a
// tenth. The prior keeps the noise of a few calls from being taken for a difference.
func (r ratio) excessOver(group ratio, prior float64) float32 {
	if group.actual == 0 {
		return 0
	}
	expected := r.expected * group.actual / group.expected
	return float32(math.Round(10*(r.actual-expected)/(expected+prior)) / 10)
}

func (s *slotSums) compare(u *usual, took units.Duration) {
	if u.events++; took < heavyFrom {
		u.light.add(sum{1, float64(took)})
		s.light.add(ratio{float64(took), u.light.time / u.light.events})
	} else {
		s.heavy.actual++
	}
	s.heavy.expected += 1 - u.light.events/u.events
}

// firstLP returns the first LP of a slot.
func (t *tally) firstLP(slot int) event.LP {
	return event.LP((slot*t.lps + len(t.slots) - 1) / len(t.slots))
}

func (t *tally) slotTable(c converter) []costs.Slot {
	var groups [costs.MostGroups]slotSums
	groupOf := func(slot int) *slotSums { return &groups[costs.Share(t.firstLP(slot), t.lps, costs.Groups(t.lps))] }
	for i, s := range t.slots {
		groupOf(i).light.add(s.light)
		groupOf(i).heavy.add(s.heavy)
	}
	slots := make([]costs.Slot, len(t.slots))
	for i, s := range t.slots {
		slots[i] = costs.Slot{
			Work:  float32(math.Round(c.total(s.sum))),
			Light: s.light.excessOver(groupOf(i).light, float64(2*units.Microsecond)), Heavy: s.heavy.excessOver(groupOf(i).heavy, 0.01),
		}
	}
	return slots
}
