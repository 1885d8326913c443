package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// ranking is a built-in scheduler that needs more than a [Candidate] tells: what its LPs
// have done so far, or the state of other LPs. Each processor has its own, which
// charges for its steps. Quaglia and Cortellessa describe all four in their section 3.1.
type ranking interface {
	// look begins a choice among candidates of which the earliest is at the given time.
	look(earliest, gvt event.Time)
	// rank is least for the candidate that should run. The earliest wins among equals.
	rank(c eventAt) float64
	// until returns a time after which no candidate can have less than the given rank.
	until(rank float64) event.Time

	// begin comes before a unit handles an event or rolls back.
	begin()
	// handled follows an event. The earliest of its messages is for firstSend, or Forever if it has none.
	handled(e eventAt, firstSend event.Time)
	rolledBack(unit int, clock event.Time)
	committed(unit int)
	// arrived tells of a message from another unit, or of a cancellation.
	arrived(unit int, at event.Time)

	// exchange follows each batch, once its messages have left. Peek reports whether it has mail.
	exchange()
	peek() bool
}

// eventAt is what a ranking knows of an event.
type eventAt struct {
	lp, unit int // indices on this processor
	class    int // zero unless the ranking is SO
	time     event.Time
}

// untilUnlessZero is until where no rank is below zero, and any candidate may have that.
func untilUnlessZero(rank float64) event.Time {
	if rank == 0 {
		return event.First.Time
	}
	return event.Forever
}

// unconcerned is embedded for the calls that a ranking has no use for.
type unconcerned struct{}

func (unconcerned) look(_, _ event.Time)        {}
func (unconcerned) begin()                      {}
func (unconcerned) handled(eventAt, event.Time) {}
func (unconcerned) rolledBack(int, event.Time)  {}
func (unconcerned) committed(int)               {}
func (unconcerned) arrived(int, event.Time)     {}
func (unconcerned) exchange()                   {}
func (unconcerned) peek() bool                  { return false }

// newRanking makes the ranking of a processor that has so many LPs and units.
type newRanking func(p *platform.Proc, lps, units int) ranking

// prepareRanking returns nil if the scheduler is no ranking.
func (s *Settings) prepareRanking(m *platform.Machine, homes []kernel.Home, readLinks func() (*kernel.Links, error)) (newRanking, error) {
	if !isRanking(s.Scheduler) {
		return nil, nil
	}
	switch s.Scheduler {
	case "ac":
		return newAdaptiveControl, nil
	case "so":
		return newServiceOriented, nil
	case "p":
		return newProbabilistic, nil
	}
	links, err := readLinks()
	if err != nil {
		return nil, err
	}
	return connectStateBased(m, homes, links, s.lpsPerUnit), nil
}

// entries is the emulated memory of a ranking's table.
type entries struct {
	p    *platform.Proc
	addr platform.Addr
	size units.Bytes // of one
}

func newEntries(p *platform.Proc, count int, size units.Bytes) entries {
	return entries{p, p.Allocate(units.Bytes(count) * size), size}
}

func (t *entries) at(i int) platform.Addr { return t.addr + platform.Addr(i)*platform.Addr(t.size) }

func (t *entries) read(i int) { t.p.Read(t.at(i), t.size) }

// update charges for changing a few numbers of an entry, which is as much work as to consider a candidate.
func (t *entries) update(i int) {
	t.p.Do(platform.OpCandidate)
	t.p.Write(t.at(i), t.size)
}
