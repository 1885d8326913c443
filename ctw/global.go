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
//
// Under the algorithm processors, the one that sets the ceiling goes on to the next
// one above, or until an answer to what it sends meanwhile could come back.
type ceiling[S, M any] struct {
	w       *worker[S, M]
	pending eventq.Queue[M]
	own     event.Time // its part in the ceiling
}

func globalCeiling[S, M any](links *kernel.Links, procs int) func(*worker[S, M]) windows[M] {
	leadOf := links.Leads(procs)
	return func(w *worker[S, M]) windows[M] {
		w.leadOf = leadOf
		return &ceiling[S, M]{w: w, pending: kernel.NewQueue[M](w.queue("calendar"), w.part)}
	}
}

func (c *ceiling[S, M]) file(s *event.Send[M]) { c.pending.Push(c.w.runner.NewEvent(s)) }

func (c *ceiling[S, M]) contribute(part *lbts) {
	next := safeloop.Next(c.pending)
	part.first.Lower(&next)
	c.own = next.Time + c.w.leadOf[c.w.p.ID]
	part.ceiling = c.own
	c.w.p.Do(platform.OpWindow)
}

func (c *ceiling[S, M]) run(all *lbts) {
	w := c.w
	end := all.ceiling
	if c.own == end {
		end = w.furthest(all)
	}
	if w.bound = boundAt(min(end, w.outerLimit(all)), all); w.runner.Run(c.pending, &w.bound, mostPerWindow, platform.Never) > 0 {
		w.part.Windows++
	}
}

// furthest returns where the longest window ends. Its length is bounded, or a source would fill its receivers' memory.
func (w *worker[S, M]) furthest(all *lbts) event.Time {
	const longest = 16 // times the usual window
	if w.Algorithm == "global" || all.ceiling == event.Forever {
		return all.ceiling
	}
	return min(all.second, all.ceiling+event.Time((longest-1)*(all.ceiling-all.first.Time)))
}
