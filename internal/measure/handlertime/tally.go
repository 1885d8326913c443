package handlertime

import (
	"maps"
	"math/bits"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// Bounds on the memory of a tally, whatever the length of the run.
const (
	mostStretches = 32
	firstStretch  = 4096 // events
	mostListed    = 200_000
)

// tally sums up the calls of a run, in picoseconds.
type tally struct {
	lps       int
	stretches []*stretch
	// The latest stretch has so many events, and ends at a new time once it has length.
	events, length int64
	now            event.Time

	slots      []slotSums
	soFar      [costs.Kinds][costs.MostGroups]usual
	listed     map[uint64]units.Duration
	listedFrom int
	histogram  [64 * binsPerOctave]sum
	heaviest   units.Duration

	opening   int // its calls that are still to come
	inOpening [costs.Kinds]sum
}

type sum struct{ events, time float64 }

func (s *sum) add(other sum) { s.events, s.time = s.events+other.events, s.time+other.time }

type stretch struct {
	from  event.Time
	kinds [costs.Kinds][]cell
	drift drift
}

type cell struct {
	light sum
	heavy *[]sum // by magnitude, from 1
}

const binsPerOctave = 4

func newTally(lps, opening int) *tally {
	return &tally{
		lps: lps, opening: opening, stretches: []*stretch{{}}, length: firstStretch, slots: make([]slotSums, costs.Slots(lps)),
		listed: map[uint64]units.Duration{}, listedFrom: 1,
	}
}

func magnitude(took units.Duration) int { return (bits.Len64(uint64(took/heavyFrom)) + 1) / 2 }

func (t *tally) add(key *event.Key, lp event.LP, kind int, took units.Duration) {
	if t.events >= t.length && key.Time > t.now {
		t.beginStretch(key.Time)
	}
	t.events, t.now, t.opening = t.events+1, key.Time, max(t.opening-1, -1)
	row := &t.stretches[len(t.stretches)-1].kinds[kind]
	if *row == nil {
		*row = make([]cell, costs.Groups(t.lps))
	}
	group, call := costs.Share(lp, t.lps, len(*row)), sum{1, float64(took)}
	if c := &(*row)[group]; took < heavyFrom {
		c.light.add(call)
		t.noteDrift(kind, took)
	} else {
		c.addHeavy(magnitude(took), call)
		t.list(costs.Tag(key.ID, lp, kind), took)
	}
	slot := &t.slots[costs.Share(lp, t.lps, len(t.slots))]
	if slot.add(call); t.lps > costs.MostGroups {
		slot.compare(&t.soFar[kind][group], took)
	}
	octave := max(bits.Len64(uint64(took)), 3)
	t.histogram[octave*binsPerOctave+int(took>>(octave-3))%binsPerOctave].add(call)
	t.heaviest = max(t.heaviest, took)
}

func (c *cell) addHeavy(magnitude int, calls sum) {
	if c.heavy == nil {
		c.heavy = new([]sum)
	}
	for len(*c.heavy) < magnitude {
		*c.heavy = append(*c.heavy, sum{})
	}
	(*c.heavy)[magnitude-1].add(calls)
}

// list keeps an event's own cost. When there are too many, it gives up those of the least magnitude.
func (t *tally) list(tag uint64, took units.Duration) {
	if magnitude(took) < t.listedFrom {
		return
	}
	for t.listed[tag] = took; len(t.listed) > mostListed; {
		t.listedFrom++
		maps.DeleteFunc(t.listed, func(_ uint64, took units.Duration) bool { return magnitude(took) < t.listedFrom })
	}
}

// beginStretch joins the stretches in pairs first, if there are too many.
func (t *tally) beginStretch(from event.Time) {
	if len(t.stretches) == mostStretches {
		for i := range mostStretches / 2 {
			t.stretches[i] = t.stretches[2*i].join(t.stretches[2*i+1])
		}
		clear(t.stretches[mostStretches/2:])
		t.stretches, t.length = t.stretches[:mostStretches/2], 2*t.length
	}
	t.stretches, t.events = append(t.stretches, &stretch{from: from}), 0
}

func (s *stretch) join(next *stretch) *stretch {
	s.drift.add(next.drift)
	for kind, row := range next.kinds {
		if s.kinds[kind] == nil {
			s.kinds[kind] = row
			continue
		}
		for group, other := range row {
			c := &s.kinds[kind][group]
			c.light.add(other.light)
			for i := 0; other.heavy != nil && i < len(*other.heavy); i++ {
				c.addHeavy(i+1, (*other.heavy)[i])
			}
		}
	}
	return s
}
