package ctw

import (
	"cmp"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
)

// batches is the conservative loop of ROSS. The window is the model's least lookahead, wherever the
// LPs are placed. A processor takes all its turns, even once the window is empty, and no more if it is not.
type batches[S, M any] struct {
	w         *worker[S, M]
	pending   eventq.Queue[M]
	lookahead event.Time
}

func inBatches[S, M any](links *kernel.Links) func(*worker[S, M]) windows[M] {
	lookahead := links.Least()
	return func(w *worker[S, M]) windows[M] {
		w.inBatches = true
		return &batches[S, M]{w, kernel.NewQueue[M](w.queue("calendar"), w.part), lookahead}
	}
}

func (b *batches[S, M]) file(s *event.Send[M]) { b.pending.Push(b.w.runner.NewEvent(s)) }

func (b *batches[S, M]) contribute(part *lbts) {
	next := safeloop.Next(b.pending)
	part.first.Lower(&next)
	b.w.p.Do(platform.OpWindow)
}

func (b *batches[S, M]) run(all *lbts) {
	const usual = 16
	w, ran := b.w, 0
	size, bound := *cmp.Or(w.Batch, new(usual)), boundAt(min(all.first.Time+b.lookahead, w.outerLimit(all)), all)
	for range *cmp.Or(w.GVTInterval, new(usual)) {
		w.p.StopIfAsked()
		ran += w.runner.Run(b.pending, &bound, size, platform.Never)
		w.outbox.Flush(w.p)
		if w.receive(); safeloop.Next(b.pending).Time >= w.part.World.End {
			break
		}
	}
	if ran > 0 {
		w.part.Windows++
	}
}
