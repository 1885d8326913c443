package safeloop

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/units"
)

// stopping is what a runner needs for a model that may stop. An event that stops the run, fails
// or is irrevocable is held until it is the first of all, so GVT never passes a stop.
type stopping struct {
	gvt     event.Key
	held    map[uint64]bool // by ID
	holding bool
}

// Advance tells the runner that no event before gvt is left anywhere. An engine must do
// so whenever the runner is Holding, and before too many events are tentative.
func (r *Runner[S, M]) Advance(gvt *event.Key) {
	if s := r.stopping; s != nil {
		s.gvt, s.holding = *gvt, false
		r.part.Confirm(gvt)
	}
}

// Holding reports whether an event has been held since the latest Advance.
func (r *Runner[S, M]) Holding() bool { return r.stopping != nil && r.stopping.holding }

// isCertain reports whether no stop can come before e.
func (r *Runner[S, M]) isCertain(e *eventq.Event[M]) bool {
	s := r.stopping
	if _, stopped := r.part.HasStopped(); stopped || s.gvt.Before(&e.Key) {
		return false
	}
	if len(s.held) > 0 {
		delete(s.held, e.Key.ID)
	}
	return true
}

func (r *Runner[S, M]) try(index int, e *eventq.Event[M]) (took units.Duration, ok bool) {
	s := r.stopping
	if _, stopped := r.part.HasStopped(); !stopped && (len(s.held) == 0 || !s.held[e.Key.ID]) {
		took, ok = r.part.Try(index, &e.Key, e.LP, &e.Body, r.keepsToLinks)
	}
	if !ok {
		s.held[e.Key.ID], s.holding = true, true
	}
	return took, ok
}

func (r *Runner[S, M]) keepsToLinks() bool {
	f := r.part.Frame
	for i := range f.Sends {
		if s := &f.Sends[i]; s.To != f.LP && s.Key.Time < f.Key.Time+r.links.Lookahead(f.LP, s.To) {
			return false
		}
	}
	return true
}
