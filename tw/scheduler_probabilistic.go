package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// probabilistic is P (Som and Sargent): the event runs that is least likely to be undone,
// going by the pattern of past arrivals.
//
// Assumed: the description gives no estimator. An arrival's lead is how far it lies beyond the
// processor's earliest event when it comes; a straggler's may be negative. If arrivals go on as they
// have, an event that is d beyond has yet to see sum(max(d − lead, 0)) / T that precede it, where T is
// the simulated time so far. Nothing can arrive before GVT, so a lead that would is taken to end there.
// For Poisson arrivals the chance of none falls with that number, and all units share T, so the sum
// is the rank. It covers the whole run: the latest few arrivals are so noisy that they set equal LPs apart.
type probabilistic struct {
	unconcerned
	table    entries
	units    []arrivals
	earliest event.Time // the processor's, at the latest choice
	gvt      event.Time
	span     event.Time // T: how far earliest has come at most, from first
	first    event.Time
	looked   bool
	_        [128]byte
}

// arrivals is a histogram of a unit's leads. The first bin has those up to zero, the second those below a
// quarter of the mean time between arrivals, and each further one goes twice as far. The last has no end.
type arrivals struct {
	count event.Time
	bins  [leadBins]struct{ count, leads event.Time }
}

const (
	leadBins = 8
	// binSize is also that of the histogram's header.
	binSize units.Bytes = 16
)

func newProbabilistic(p *platform.Proc, _, count int) ranking {
	return &probabilistic{table: newEntries(p, count, (1+leadBins)*binSize), units: make([]arrivals, count)}
}

func (s *probabilistic) look(earliest, gvt event.Time) {
	if !s.looked {
		s.first, s.looked = earliest, true
	}
	s.earliest, s.gvt, s.span = earliest, gvt, max(s.span, earliest-s.first)
}

// rank takes all leads of a bin to be their mean.
func (s *probabilistic) rank(c eventAt) float64 {
	s.table.read(c.unit)
	s.table.p.Repeat(platform.OpListStep, leadBins)
	var sum event.Time
	for _, bin := range &s.units[c.unit].bins {
		exposed := event.Time(bin.count*(c.time-s.earliest)) - bin.leads // the conversion prevents fusing
		sum += max(min(exposed, bin.count*(c.time-s.gvt)), 0)
	}
	return float64(sum)
}

func (*probabilistic) until(rank float64) event.Time { return untilUnlessZero(rank) }

func (s *probabilistic) arrived(unit int, at event.Time) {
	if !s.looked {
		return // there is nothing to measure its lead from
	}
	u, p, lead, bin := &s.units[unit], s.table.p, at-s.earliest, 0
	if u.count++; lead > 0 {
		bin = 1
		for edge := s.span / u.count / 4; bin < leadBins-1 && lead >= edge; edge *= 2 {
			bin++
		}
	}
	u.bins[bin].count++
	u.bins[bin].leads += lead
	p.Do(platform.OpCandidate)
	p.Repeat(platform.OpListStep, bin)
	p.Write(s.table.at(unit), binSize)
	p.Write(s.table.at(unit)+platform.Addr(1+bin)*platform.Addr(binSize), binSize)
}
