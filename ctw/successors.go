package ctw

import (
	"math"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// The paper's Figures 6 and 7 need only each LP's links. An LP's first event
// lowers the window ends of its successors; where that comes before a successor's
// own first event, the successor could send earlier too, and the effect spreads.

// influence says that an LP might handle an event at a time.
type influence struct {
	lp   event.LP
	time event.Time
}

// spreading is the part that shared memory and messages have in common. It keeps a
// queue in place of the paper's recursion, which revisits LPs far more often.
type spreading struct {
	site
	p     *platform.Proc
	lps   []event.LP
	queue []influence
}

// spread empties the queue. Lower reports whether the effect goes on from its LP.
func (s *spreading) spread(limit event.Time, lower func(influence) bool) {
	for i := 0; i < len(s.queue); i++ {
		from := s.queue[i]
		for _, link := range s.links.Out[from.lp] {
			s.p.Do(platform.OpWindow)
			effect := influence{link.To, from.time + link.Lookahead}
			if effect.time < limit && lower(effect) {
				s.queue = append(s.queue, effect)
			}
		}
	}
	s.queue = s.queue[:0]
}

// window is an LP's window in shared memory.
type window struct {
	lock  platform.Lock
	first event.Time
	end   atomic.Uint64 // the bits of a time; read freely, lowered under the lock
	addr  platform.Addr
}

func (w *window) endTime() event.Time { return event.Time(math.Float64frombits(w.end.Load())) }
func (w *window) setEnd(t event.Time) { w.end.Store(math.Float64bits(float64(t))) }

type sharedSuccessors struct {
	spreading
	windows [][]window // by processor, since a core that prefetches takes its neighbours' lines too
	barrier platform.Barrier
}

func bySharedSuccessors(s site) func(*platform.Proc, []event.LP) adjuster {
	windows, barrier := make([][]window, len(s.machine.Procs)), platform.NewBarrier(s.machine)
	return func(p *platform.Proc, lps []event.LP) adjuster {
		own := make([]window, len(lps))
		for i := range own {
			own[i].addr = p.InitLock(&own[i].lock, platform.Synchronisation)
		}
		windows[p.ID] = own
		return &sharedSuccessors{spreading{site: s, p: p, lps: lps}, windows, barrier}
	}
}

func (s *sharedSuccessors) adjust(firsts, ends []event.Time, limit event.Time) {
	p, own := s.p, s.windows[s.p.ID]
	for i := range own {
		w := &own[i]
		w.first = firsts[i]
		w.setEnd(limit)
		p.Write(w.addr, 16)
	}
	s.barrier.Wait(p)
	for i, lp := range s.lps {
		// An LP that is already influenced earlier has had that spread.
		if p.Read(own[i].addr, 16); firsts[i] <= own[i].endTime() && firsts[i] < limit {
			s.queue = append(s.queue, influence{lp, firsts[i]})
		}
	}
	s.spread(limit, s.lower)
	s.barrier.Wait(p)
	for i := range own {
		p.Read(own[i].addr, 16)
		ends[i] = own[i].endTime()
	}
}

func (s *sharedSuccessors) lower(effect influence) bool {
	home := s.homes[effect.lp]
	w := &s.windows[home.Proc][home.Index]
	s.p.Read(w.addr, 16)
	lowers := effect.time < w.endTime()
	if s.p.Branch(platform.SiteWindowLowered, lowers); !lowers {
		return false
	}
	w.lock.Acquire(s.p)
	lowered := effect.time < w.endTime()
	if lowered {
		w.setEnd(effect.time)
		s.p.Write(w.addr, 16)
	}
	w.lock.Release(s.p)
	return lowered && effect.time < w.first
}

// messagedSuccessors sends an influence on another node's LP to that node, and
// goes round until a reduction finds none under way.
type messagedSuccessors struct {
	spreading
	mail         platform.Mail[influence]
	outbox       platform.Outbox[influence]
	settled      platform.Reduction[int32]
	inFlight     int32
	firsts, ends []event.Time
}

func byMessagedSuccessors(s site) func(*platform.Proc, []event.LP) adjuster {
	const influenceSize = 16
	mail := platform.NewMail(s.machine, platform.Fixed[influence](influenceSize))
	settled := platform.NewReduction(s.machine, 4, func(a, b int32) int32 { return a + b })
	return func(p *platform.Proc, lps []event.LP) adjuster {
		return &messagedSuccessors{spreading: spreading{site: s, p: p, lps: lps}, mail: mail, outbox: platform.NewOutbox(mail), settled: settled}
	}
}

func (s *messagedSuccessors) adjust(firsts, ends []event.Time, limit event.Time) {
	s.firsts, s.ends = firsts, ends
	for i, lp := range s.lps {
		if firsts[i] < limit {
			s.queue = append(s.queue, influence{lp, firsts[i]})
		}
	}
	for underWay := true; underWay; underWay = s.settled.Combine(s.p, s.inFlight) != 0 {
		for _, effect := range s.mail.Receive(s.p) {
			if s.inFlight--; s.lower(effect) {
				s.queue = append(s.queue, effect)
			}
		}
		s.spread(limit, s.lower)
		s.outbox.Flush(s.p)
	}
}

func (s *messagedSuccessors) lower(effect influence) bool {
	home := s.homes[effect.lp]
	if int(home.Proc) != s.p.ID {
		s.outbox.Post(s.p, int(home.Proc), effect)
		s.inFlight++
		return false
	}
	if effect.time >= s.ends[home.Index] {
		return false
	}
	s.ends[home.Index] = effect.time
	return effect.time < s.firsts[home.Index]
}
