package ctw

import (
	"context"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
)

// adjuster is one processor's side of the paper's adjustment phase.
type adjuster interface {
	// adjust is given the time of the first event of each of the processor's LPs.
	// It lowers each end, which starts at limit, to when something could reach that LP.
	adjust(firsts, ends []event.Time, limit event.Time)
}

// local gives each LP a queue and a window of its own, and keeps it on its processor.
type local[S, M any] struct {
	bounds[S, M]
	queues []eventq.Queue[M]
}

// bounds finds the windows of a processor's LPs.
type bounds[S, M any] struct {
	w            *worker[S, M]
	adjuster     adjuster
	firsts, ends []event.Time
	perWindow    int
	pace         *pace // nil if every LP holds every other back
}

func localWindows[S, M any](ctx context.Context, world *kernel.World[S, M], links *kernel.Links, settings Settings) (func(*worker[S, M]) windows[M], error) {
	algorithm := settings.Algorithm
	site := site{world.Machine, world.Homes, links}
	var newAdjuster func(p *platform.Proc, lps []event.LP) adjuster
	switch {
	case algorithm != "successors":
		var err error
		if newAdjuster, err = byDistances(ctx, site, algorithm); err != nil {
			return nil, err
		}
	case links.Out == nil:
		newAdjuster = byTwoEarliest(site)
	case world.Machine.SharesMemory():
		newAdjuster = bySharedSuccessors(site)
	default:
		newAdjuster = byMessagedSuccessors(site)
	}
	pace := newPace(links, len(world.Parts), settings.Pace)
	var offers *workList[S, M]
	if settings.Assignment == "dynamic" && world.Machine.SharesMemory() {
		offers = newWorkList(world)
	}
	return func(w *worker[S, M]) windows[M] {
		n := len(w.part.IDs)
		own := bounds[S, M]{w: w, adjuster: newAdjuster(w.p, w.part.IDs), firsts: make([]event.Time, n), ends: make([]event.Time, n), perWindow: mostPerWindow}
		if algorithm == "tpa" {
			own.perWindow = 1
		}
		if pace != nil {
			own.pace = new(*pace)
		}
		if offers != nil {
			return newDynamic(offers, own)
		}
		l := &local[S, M]{bounds: own}
		for range n {
			l.queues = append(l.queues, eventq.New[M](w.queue("heap"), w.p))
		}
		w.runner.Local = l.file
		return l
	}, nil
}

// site is the model's graph on the machine.
type site struct {
	machine *platform.Machine
	homes   []kernel.Home
	links   *kernel.Links
}

func (l *local[S, M]) file(s *event.Send[M]) {
	l.queues[l.w.part.World.Homes[s.To].Index].Push(l.w.runner.NewEvent(s))
}

func (l *local[S, M]) contribute(part *lbts) {
	l.w.p.Repeat(platform.OpWindow, len(l.queues))
	for _, q := range l.queues {
		if e := q.Min(); e != nil {
			part.first.Lower(&e.Key)
		}
	}
}

// find sets the ends, given the firsts.
func (b *bounds[S, M]) find(all *lbts) {
	limit := b.w.part.World.End
	if b.pace != nil {
		if limit = min(limit, b.pace.next(all)); limit < b.w.outerLimit(all) && all.handled >= b.pace.enough/2 {
			b.w.heldBy = b.pace.described // the iterations are as full as the pace lets them be
		}
	}
	b.w.p.Repeat(platform.OpWindow, 2*len(b.ends)) // to nominate, and to see if the window is empty
	for i := range b.ends {
		b.ends[i] = limit
	}
	b.adjuster.adjust(b.firsts, b.ends, limit)
	// As in the paper's section 5.3, a lag cuts the windows found, and spares no search.
	for i := 0; b.w.Lag > 0 && i < len(b.ends); i++ {
		b.ends[i] = min(b.ends[i], b.w.outerLimit(all))
	}
}

func (l *local[S, M]) run(all *lbts) {
	w := l.w
	for i, q := range l.queues {
		l.firsts[i] = safeloop.Next(q).Time
	}
	l.find(all)
	for i, q := range l.queues {
		bound := boundAt(l.ends[i], all)
		open := l.firsts[i] <= bound.Time
		if w.p.Branch(platform.SiteWindowOpen, open); open && w.runner.Run(q, &bound, l.perWindow, platform.Never) > 0 {
			w.part.Windows++
		}
	}
}
