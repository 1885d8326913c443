package tw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// schedule is the pending set under a [Scheduler] or a [ranking]: a queue for each unit, and a
// tournament tree over their first events, from which candidates are gathered.
type schedule[S, M any] struct {
	w         *worker[S, M]
	scheduler Scheduler // nil under a ranking
	ranking   ranking
	window    *float64
	queues    []eventq.Set
	firsts    []*eventq.Header // firsts[1] is the earliest; unit u is at len(queues)+u
	length    int
	chosen    *eventq.Header // what Pop removes: the latest result of Min or choose

	// overdue says that the event at GVT has been passed over for long enough.
	overdue     bool
	stuckRounds int

	candidates []Candidate
	grains     [][]grain // by LP and class, where grain is learned
	began      units.Duration
}

// grain is a running mean of the time that events took.
type grain struct {
	total units.Duration
	count int64
}

func newSchedule[S, M any](w *worker[S, M]) *schedule[S, M] {
	en := w.engine
	s := &schedule[S, M]{w: w}
	switch create := schedulerNamed(en.Scheduler); {
	case en.newRanking != nil:
		w.ranking = en.newRanking(w.p, len(w.part.LPs), len(w.units))
		s.ranking = w.ranking
	case create != nil:
		s.scheduler = create()
	case en.Queues == "lp":
		s.scheduler = lowestTimestamp{}
	default:
		return nil
	}
	s.firsts = make([]*eventq.Header, max(2*len(w.units), 2))
	s.window = w.tuning.add("window", en.Window.Auto && en.windowSchedules(), float64(en.Window.Value), windowKnob)
	for range w.units {
		s.queues = append(s.queues, eventq.New[body[S, M]](en.Queue, w.p).Set)
	}
	if en.windowSchedules() && (en.Grain == "learned" || en.world.Model.Grain == nil && en.world.Costs == nil) {
		s.grains = make([][]grain, len(w.part.LPs))
	}
	return s
}

func (s *schedule[S, M]) Len() int { return s.length }

func (s *schedule[S, M]) Min() *eventq.Header {
	s.chosen = s.firsts[1]
	return s.chosen
}

func (s *schedule[S, M]) Pop() {
	unit := s.unitOf(s.chosen.LP)
	s.queues[unit].Pop()
	if s.update(unit, -1); s.ranking != nil {
		s.ranking.begin()
	}
}

func (s *schedule[S, M]) Push(e *eventq.Header) {
	unit := s.unitOf(e.LP)
	s.queues[unit].Push(e)
	s.update(unit, 1)
}

func (s *schedule[S, M]) Remove(e *eventq.Header) {
	unit := s.unitOf(e.LP)
	s.queues[unit].Remove(e)
	if s.update(unit, -1); s.ranking != nil {
		s.ranking.arrived(unit, e.Key.Time) // only a cancellation removes an event
	}
}

func (s *schedule[S, M]) Find(key *event.Key, lp event.LP) *eventq.Header {
	return s.queues[s.unitOf(lp)].Find(key, lp)
}

func (s *schedule[S, M]) unitOf(lp event.LP) int { return int(s.w.unitIndex(s.w.homes[lp].Index)) }

func (s *schedule[S, M]) update(unit, added int) {
	s.length += added
	first := s.queues[unit].Min()
	for i := len(s.queues) + unit; i > 0 && s.firsts[i] != first; i /= 2 {
		s.w.p.Do(platform.OpHeapStep)
		s.firsts[i] = first
		rival := s.firsts[i^1]
		loses := first == nil || rival != nil && rival.Key.Before(&first.Key)
		if s.w.p.Branch(platform.SiteHeapChild, loses); loses {
			first = rival
		}
	}
}

// noteRound guards against any scheduler's starving the event at GVT for ever.
func (s *schedule[S, M]) noteRound(stuck bool) {
	const patience = 16
	if s.stuckRounds++; !stuck {
		s.stuckRounds = 0
	}
	s.overdue = s.stuckRounds >= patience
}

// choose returns the event to run in place of the earliest.
func (s *schedule[S, M]) choose(earliest *eventq.Header) *eventq.Header {
	w := s.w
	if s.grains != nil && !w.p.Emulated() {
		s.began = w.p.Now()
	}
	if s.ranking != nil {
		s.ranking.look(earliest.Key.Time, max(w.gvt.Time, 0))
	}
	// The guard against delayed GVT (the paper's equation 14), which a shortage also needs.
	if w.isSafe(eventq.Of[body[S, M]](earliest)) && (w.engine.Guard || s.overdue) || w.shortage.starving || earliest.Key.Time >= w.throttle.limit {
		return earliest
	}
	if s.ranking != nil {
		return s.chooseByRank(earliest)
	}
	view := View{GVT: max(w.gvt.Time, 0), Window: event.Time(*s.window)}
	s.candidates = append(s.candidates[:0], s.candidate(earliest))
	s.gather(1, earliest.Key.Time+s.scheduler.Reach(view))

	least, found := 0.0, false
	for _, c := range s.scheduler.Filter(view, s.candidates) {
		e := s.firsts[len(s.queues)+s.unitOf(c.LP)]
		if waste := s.scheduler.Waste(c); !found || waste < least || waste == least && e.Key.Before(&s.chosen.Key) {
			s.chosen, least, found = e, waste, true
		}
	}
	return s.chosen
}

// gather adds the candidates under a node that are no later than until.
func (s *schedule[S, M]) gather(node int, until event.Time) {
	e := s.firsts[node]
	beyond := e == nil || e.Key.Time > until || e.Key.Time >= min(s.w.throttle.limit, s.w.engine.world.End)
	switch s.w.p.Branch(platform.SiteWindowOver, beyond); {
	case beyond:
	case node < len(s.queues):
		s.gather(2*node, until)
		s.gather(2*node+1, until)
	case e != s.firsts[1]:
		s.candidates = append(s.candidates, s.candidate(e))
	}
}

func (s *schedule[S, M]) candidate(e *eventq.Header) Candidate {
	w := s.w
	w.p.Do(platform.OpCandidate)
	w.p.Read(e.Addr, w.engine.world.EventSize)
	c := Candidate{LP: e.LP, Time: e.Key.Time, Clock: w.units[s.unitOf(e.LP)].time}
	if s.ranking != nil {
		return c
	}
	if s.grains != nil {
		g := s.grainOf(e)
		c.Grain = g.total / units.Duration(max(g.count, 1))
		return c
	}
	class := s.classOf(e)
	if c.Grain = w.p.Estimate(w.engine.world.ExpectedWork(e.LP, class)); w.engine.world.Model.Grain != nil {
		c.Grain += w.p.Estimate(w.engine.world.Model.Grain(class))
	}
	return c
}

func (s *schedule[S, M]) classOf(e *eventq.Header) int {
	const mostClasses = 1024
	return min(max(s.w.engine.world.ClassOf(&eventq.Of[body[S, M]](e).Body.message), 0), mostClasses-1)
}

func (s *schedule[S, M]) grainOf(e *eventq.Header) *grain {
	grains, class := &s.grains[s.w.homes[e.LP].Index], s.classOf(e)
	for len(*grains) <= class {
		*grains = append(*grains, grain{})
	}
	return &(*grains)[class]
}

// learn adds an event that has just run to the mean of its LP and class (equation 7), or tells the ranking.
func (s *schedule[S, M]) learn(r *record[S, M]) {
	if s.ranking != nil {
		s.tellHandled(&r.event.Header)
	}
	if s.grains == nil {
		return
	}
	took := r.work
	if !s.w.p.Emulated() && took == 0 {
		took = s.w.p.Now() - s.began
	}
	s.w.p.Do(platform.OpCandidate)
	s.w.p.Do(platform.OpSpend) // it reads the clock as often as the busy loop does
	g := s.grainOf(&r.event.Header)
	g.total += took
	g.count++
}
