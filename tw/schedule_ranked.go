package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
)

// chooseByRank is choose under a [ranking], which may use half of the room for uncommitted events. If it
// filled all with events far ahead, each round of GVT would take hundreds back to commit one.
func (s *schedule[S, M]) chooseByRank(earliest *eventq.Header) *eventq.Header {
	if 2*s.w.history.live >= s.w.throttle.allowed {
		return earliest
	}
	s.candidates = append(s.candidates[:0], s.candidate(earliest))
	least := s.ranking.rank(s.describe(earliest))
	if until := s.ranking.until(least); until > earliest.Key.Time {
		s.gather(1, until)
	}
	for _, c := range s.candidates[1:] {
		e := s.firsts[len(s.queues)+s.unitOf(c.LP)]
		if rank := s.ranking.rank(s.describe(e)); rank < least || rank == least && e.Key.Before(&s.chosen.Key) {
			s.chosen, least = e, rank
		}
	}
	return s.chosen
}

func (s *schedule[S, M]) describe(e *eventq.Header) eventAt {
	at := eventAt{lp: int(s.w.homes[e.LP].Index), unit: s.unitOf(e.LP), time: e.Key.Time}
	if _, byClass := s.ranking.(*serviceOriented); byClass {
		at.class = s.classOf(e)
	}
	return at
}

// tellHandled tells the ranking of the event that has just run, and of its messages to other units here.
func (s *schedule[S, M]) tellHandled(e *eventq.Header) {
	w, handled, firstSend := s.w, s.describe(e), event.Forever
	for i := range w.part.Frame.Sends {
		firstSend = min(firstSend, w.part.Frame.Sends[i].Key.Time)
	}
	s.ranking.handled(handled, firstSend)
	for i := range w.part.Frame.Sends {
		if sent := &w.part.Frame.Sends[i]; int(w.homes[sent.To].Proc) == w.p.ID && s.unitOf(sent.To) != handled.unit {
			s.ranking.arrived(s.unitOf(sent.To), sent.Key.Time)
		}
	}
}
