package kernel

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Marks divides an emulated run into laps, without changing it. A lap ends with the last call of a handler before
// its mark. That is known, and its counts are taken, when each processor has committed all its events before the mark.
type Marks struct {
	// Times rise. The end of a run passes all that are left, and a lap to Forever lasts until then.
	Times []event.Time
	// Passed is given the lap that ends at each, once all processors have passed it.
	Passed func(*Lap)

	lastCall []units.Duration // in each lap
	sums     []*Lap           // of the whole run until each mark that some, but not all, have passed
	previous *Lap
	done     int
}

// Lap is what a run did between two marks.
type Lap struct {
	Elapsed units.Duration
	Counts

	byProc []procLap
	passed int
}

type procLap struct {
	spent [platform.NumAccounts]units.Duration
	waits limitWaits
}

// noteCall is told of each call of a handler, by a processor that has passed so many marks.
func (m *Marks) noteCall(passed int, at event.Time, now units.Duration) {
	for passed < len(m.Times) && at >= m.Times[passed] {
		passed++
	}
	for len(m.lastCall) <= passed {
		m.lastCall = append(m.lastCall, 0)
	}
	m.lastCall[passed] = max(m.lastCall[passed], now)
}

func (pt *Partition[S, M]) passMarks(horizon event.Time) {
	m := pt.World.Marks
	for ; m != nil && pt.marksPassed < len(m.Times) && horizon >= m.Times[pt.marksPassed]; pt.marksPassed++ {
		m.pass(pt.marksPassed, pt.Proc.ID, len(pt.World.Parts), pt.Proc.Now(), new(pt.summary(pt.Proc.Spent())))
	}
}

func (m *Marks) pass(mark, proc, procs int, now units.Duration, s *summary) {
	if mark-m.done == len(m.sums) {
		m.sums = append(m.sums, &Lap{byProc: make([]procLap, procs)})
	}
	sum := m.sums[mark-m.done]
	sum.Elapsed, sum.byProc[proc] = max(sum.Elapsed, now), procLap{s.spent, s.waits}
	if sum.add(&s.Counts, 1); sum.passed < procs-1 {
		sum.passed++
		return
	}
	if m.previous == nil {
		m.previous = &Lap{byProc: make([]procLap, procs)}
	}
	if m.Times[mark] < event.Forever {
		if sum.Elapsed = m.previous.Elapsed; mark < len(m.lastCall) {
			sum.Elapsed = max(sum.Elapsed, m.lastCall[mark])
		}
	}
	lap := &Lap{byProc: make([]procLap, procs)}
	lap.Add(sum, 1)
	lap.Add(m.previous, -1)
	m.sums, m.previous, m.done = m.sums[1:], sum, m.done+1
	m.Passed(lap)
}

func scaled(d units.Duration, factor float64) units.Duration {
	if math.Abs(factor) == 1 {
		return d * units.Duration(factor)
	}
	return units.Duration(max(min(float64(d)*factor, float64(platform.Never/2)), 0))
}

// Add adds another lap so many times.
func (l *Lap) Add(other *Lap, times float64) {
	if l.byProc == nil {
		l.byProc = make([]procLap, len(other.byProc))
	}
	peak := max(l.PeakBuffers, other.PeakBuffers)
	l.add(&other.Counts, times)
	l.Elapsed, l.PeakBuffers = min(l.Elapsed+scaled(other.Elapsed, times), platform.Never/2), peak
	for proc := range l.byProc {
		sum, part := &l.byProc[proc], &other.byProc[proc]
		for account, d := range part.spent {
			sum.spent[account] += scaled(d, times)
		}
		for _, w := range part.waits {
			if w.limit != (Limit{}) {
				own := sum.waits.at(&w.limit)
				own.waited, own.stalledAll = own.waited+scaled(w.waited, times), own.stalledAll+scaled(w.stalledAll, times)
			}
		}
	}
}

// Outcome returns that of a run which has the given history, and took as long as l and did as much. Work is the
// seconds of all its handlers, or zero if that is unknown. No estimate can leave too little room for those.
func (l *Lap) Outcome(history *Outcome, work float64) (*Outcome, error) {
	elapsed := max(l.Elapsed, scaled(units.Second, work/float64(max(len(l.byProc), 1))))
	if elapsed >= platform.Never/2 {
		return nil, platform.ErrClockOverflow
	}
	o, byProc := *history, make([]summary, len(l.byProc))
	o.Counts, o.Timing = Counts{}, platform.Timing{Elapsed: elapsed}
	o.add(&l.Counts, float64(history.Committed)/float64(max(l.Committed, 1)))
	o.Committed, o.Processed, o.PeakBuffers = history.Committed, history.Committed+o.RolledBack, l.PeakBuffers
	var seen float64
	for proc := range l.byProc {
		seen += l.byProc[proc].spent[platform.UsefulWork].Seconds()
	}
	for proc, own := range l.byProc {
		// Each processor's laps began and ended at moments of its own.
		accounts, room := own.spent[:], elapsed
		if useful := &own.spent[platform.UsefulWork]; work > 0 && seen > 0 {
			*useful = min(scaled(*useful, work/seen), elapsed)
			accounts, room = own.spent[platform.UsefulWork+1:], elapsed-*useful
		}
		fill(accounts, room)
		o.Spent, byProc[proc] = append(o.Spent, own.spent), summary{spent: own.spent, waits: own.waits}
	}
	o.Limits = bindingLimits(byProc, o.Elapsed)
	return &o, nil
}

// fill scales some accounts to a sum.
func fill(accounts []units.Duration, sum units.Duration) {
	var all units.Duration
	for _, d := range accounts {
		all += d
	}
	for i, d := range accounts {
		accounts[i] = scaled(d, float64(sum)/float64(max(all, 1)))
	}
}

// Lap returns a whole run as one.
func (o *Outcome) Lap() *Lap {
	l := &Lap{Elapsed: o.Elapsed, Counts: o.Counts}
	for _, spent := range o.Spent {
		l.byProc = append(l.byProc, procLap{spent: spent})
	}
	return l
}
