package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// adaptiveControl is AC (Palaniswamy and Wilsey): the unit with the most useful work runs,
// whatever the time of its next event.
//
// Assumed: useful work is events committed for the processor time used, which the original
// refines in a way that the description does not give. That time is what the unit took to
// save state, handle events and roll back. A unit starts with one event to its credit, so
// that each gets a turn, and both sums are halved after every halfLife events that it handles.
type adaptiveControl struct {
	unconcerned
	table entries
	work  []usefulWork // by unit
	began units.Duration
	_     [128]byte
}

type usefulWork struct {
	committed, picoseconds float64
	handled                int
}

const halfLife = 32

func newAdaptiveControl(p *platform.Proc, _, count int) ranking {
	const entrySize = 24
	a := &adaptiveControl{table: newEntries(p, count, entrySize), work: make([]usefulWork, count)}
	for i := range a.work {
		a.work[i].committed = 1
	}
	return a
}

// rank is the inverse of useful work.
func (a *adaptiveControl) rank(c eventAt) float64 {
	a.table.read(c.unit)
	return a.work[c.unit].picoseconds / a.work[c.unit].committed
}

func (*adaptiveControl) until(float64) event.Time { return event.Forever }

func (a *adaptiveControl) begin() { a.began = a.table.p.Now() }

func (a *adaptiveControl) end(unit int) {
	a.work[unit].picoseconds += float64(a.table.p.Now() - a.began)
	a.table.p.Do(platform.OpSpend) // it reads the clock as often as the busy loop does
	a.table.update(unit)
}

func (a *adaptiveControl) handled(e eventAt, _ event.Time) {
	a.end(e.unit)
	w := &a.work[e.unit]
	if w.handled++; w.handled == halfLife {
		*w = usefulWork{committed: w.committed / 2, picoseconds: w.picoseconds / 2}
	}
}

func (a *adaptiveControl) rolledBack(unit int, _ event.Time) { a.end(unit) }

func (a *adaptiveControl) committed(unit int) {
	a.table.update(unit)
	a.work[unit].committed++
}
