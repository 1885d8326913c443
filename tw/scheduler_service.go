package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// serviceOriented is SO (Rönngren and Ayani): the event runs that is predicted to send the earliest message.
//
// Assumed: the description leaves prediction to the LPs, and a model has no way to state one. So it
// is the event's time plus the mean delay to the earliest message, over the events of that LP and class
// that have sent any. Until one has, the delay is zero: to put such events last would hold GVT back.
type serviceOriented struct {
	unconcerned
	table entries
	lps   []delays
}

// delays are those of one LP.
type delays struct {
	byClass []meanDelay
	table   entries
}

type meanDelay struct {
	total event.Time
	count int64
}

const delaySize units.Bytes = 16

func newServiceOriented(p *platform.Proc, lps, _ int) ranking {
	const pointerAndLength = 16
	return &serviceOriented{table: newEntries(p, lps, pointerAndLength), lps: make([]delays, lps)}
}

func (s *serviceOriented) rank(c eventAt) float64 {
	s.table.read(c.lp)
	lp := &s.lps[c.lp]
	if c.class >= len(lp.byClass) {
		return float64(c.time)
	}
	lp.table.read(c.class)
	mean := lp.byClass[c.class]
	return float64(c.time + mean.total/event.Time(max(mean.count, 1)))
}

// until relies on no message's being earlier than its cause.
func (*serviceOriented) until(rank float64) event.Time { return event.Time(rank) }

func (s *serviceOriented) handled(e eventAt, firstSend event.Time) {
	if firstSend == event.Forever {
		return
	}
	s.table.read(e.lp)
	lp := &s.lps[e.lp]
	if e.class >= len(lp.byClass) {
		classes := max(e.class+1, 2*len(lp.byClass))
		lp.byClass = append(lp.byClass, make([]meanDelay, classes-len(lp.byClass))...)
		lp.table = newEntries(s.table.p, classes, delaySize)
		s.table.update(e.lp)
	}
	lp.table.update(e.class)
	lp.byClass[e.class].total += firstSend - e.time
	lp.byClass[e.class].count++
}
