package tw

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// probabilistic is P (Som and Sargent): the event runs that is least likely to be undone,
// going by the pattern of past arrivals.
//
// Assumed: the description gives no estimator. Each unit remembers how far beyond the processor's
// earliest event its latest arrivals lay when they came. If they go on so, at r in a unit of simulated
// time, an event that is d beyond has yet to see r × mean(max(d − lead, 0)) arrivals that precede it. For
// Poisson arrivals the chance of none falls with that number, so the number itself is the rank.
type probabilistic struct {
	unconcerned
	table    entries
	units    []arrivals
	earliest event.Time // the processor's, at the latest choice
	reached  event.Time // the latest that earliest has been; it measures rates, since it never falls
}

const remembered = 16

// arrivals is a ring of a unit's latest.
type arrivals struct {
	count  int
	since  event.Time // what had been reached at the arrival before those in the ring
	latest [remembered]arrival
}

type arrival struct{ lead, reached event.Time }

// arrivalSize is also that of the ring's header.
const arrivalSize units.Bytes = 16

func newProbabilistic(p *platform.Proc, _, count int) ranking {
	return &probabilistic{table: newEntries(p, count, (1+remembered)*arrivalSize), units: make([]arrivals, count)}
}

func (s *probabilistic) look(earliest, _ event.Time) {
	s.earliest, s.reached = earliest, max(s.reached, earliest)
}

func (s *probabilistic) rank(c eventAt) float64 {
	u, p := &s.units[c.unit], s.table.p
	known := u.latest[:min(u.count, remembered)]
	p.Read(s.table.at(c.unit), units.Bytes(1+len(known))*arrivalSize)
	p.Repeat(platform.OpListStep, len(known))
	var exposed event.Time
	for _, a := range known {
		exposed += max(c.time-s.earliest-a.lead, 0)
	}
	switch {
	case exposed == 0:
		return 0
	case s.reached == u.since:
		return math.Inf(1)
	}
	return float64(exposed / (s.reached - u.since))
}

func (*probabilistic) until(rank float64) event.Time {
	if rank == 0 {
		return noCandidate
	}
	return event.Forever
}

func (s *probabilistic) arrived(unit int, at event.Time) {
	u, p := &s.units[unit], s.table.p
	oldest := u.count % remembered
	p.Do(platform.OpCandidate)
	p.Write(s.table.at(unit), arrivalSize)
	p.Write(s.table.at(unit)+platform.Addr(1+oldest)*platform.Addr(arrivalSize), arrivalSize)
	u.since, u.latest[oldest] = u.latest[oldest].reached, arrival{at - s.earliest, s.reached}
	u.count++
}
