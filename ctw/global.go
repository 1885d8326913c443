package ctw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
)

// ceiling is Nicol's algorithm: one window for all, up to the earliest time at
// which any processor can affect another. It takes one barrier per iteration, and
// lets a processor keep one queue for all its LPs.
type ceiling[S, M any] struct {
	w       *worker[S, M]
	pending eventq.Queue[M]
}

func globalCeiling[S, M any](links *kernel.Links, procs int) func(*worker[S, M]) windows[M] {
	leadOf := make([]event.Time, procs)
	for from, out := range links.Channels(procs) {
		leadOf[from] = event.Forever
		for _, channel := range out {
			leadOf[from] = min(leadOf[from], channel.Lookahead)
		}
	}
	return func(w *worker[S, M]) windows[M] {
		w.leadOf = leadOf
		return &ceiling[S, M]{w, eventq.New[M](w.queue("calendar"), w.p)}
	}
}

func (c *ceiling[S, M]) file(s *event.Send[M]) { c.pending.Push(c.w.runner.NewEvent(s)) }

func (c *ceiling[S, M]) contribute(part *lbts) {
	next := safeloop.Next(c.pending)
	part.first.Lower(&next)
	part.ceiling = min(part.ceiling, next.Time+c.w.leadOf[c.w.p.ID])
	c.w.p.Do(platform.OpWindow)
}

func (c *ceiling[S, M]) run(all *lbts) {
	w := c.w
	bound := boundAt(min(all.ceiling, w.outerLimit(all)), all)
	if w.runner.Run(c.pending, &bound, mostPerWindow, platform.Never) > 0 {
		w.part.Windows++
	}
}
