package ctw

import (
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/report/display"
)

// pace limits the windows of LPs that nothing holds back. A source would
// otherwise run to the end in one iteration, and memory would grow with the run.
//
// The limit moves on by a step per iteration, so that a feed-forward network works
// as a pipeline, and the step adapts to give each LP a few events. It depends on
// the LBTS alone, so every processor's copy agrees.
type pace struct {
	limit, step event.Time
	enough      int32 // events per iteration
	described   *kernel.Limit
}

func newPace(links *kernel.Links, procs int, setting *int) *pace {
	const eventsPerLP, eventsPerProc = 2, 32
	if links.Out == nil || !slices.Contains(kernel.Reach(links.Out, 0), false) && !slices.Contains(kernel.Reach(kernel.Reversed(links.Out), 0), false) {
		return nil
	}
	p := &pace{step: event.Forever, enough: int32(max(eventsPerLP*len(links.Out), eventsPerProc*procs))}
	if setting != nil {
		p.enough = int32(*setting)
	}
	p.described = &kernel.Limit{Setting: "protocol.pace", Bound: "about " + display.Plural(int(p.enough), "event") + " per iteration"}
	for _, out := range links.Out {
		for _, link := range out {
			if link.Lookahead > 0 {
				p.step = min(p.step, link.Lookahead)
			}
		}
	}
	if p.step == event.Forever {
		p.step = 1
	}
	return p
}

func (p *pace) next(all *lbts) event.Time {
	const deepestPipeline = 32
	first := all.first.Time
	switch {
	case all.handled > 4*p.enough:
		p.step = max(p.step/2, math.SmallestNonzeroFloat64)
	case all.handled < p.enough && p.limit-first < deepestPipeline/2*p.step:
		// Few events ran, and not because the limit was waiting for a slow LP.
		p.step = min(2*p.step, math.MaxFloat64)
	}
	p.limit = min(max(p.limit, first)+p.step, first+event.Time(deepestPipeline*p.step))
	return p.limit
}
