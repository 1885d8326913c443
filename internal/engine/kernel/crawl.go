package kernel

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
)

// weakest returns the link between processors that has the least lookahead.
func (l *Links) weakest() (from, to event.LP, lookahead event.Time) {
	lookahead = event.Forever
	for lp, home := range l.homes {
		if l.Out == nil {
			if home.Proc != l.homes[0].Proc {
				return 0, event.LP(lp), l.Uniform
			}
			continue
		}
		for _, link := range l.Out[lp] {
			if link.Lookahead < lookahead && l.homes[link.To].Proc != home.Proc {
				from, to, lookahead = event.LP(lp), link.To, link.Lookahead
			}
		}
	}
	return from, to, lookahead
}

// ConservativeLinks returns the model's links for a protocol that relies on them.
// It refuses a model that the protocol cannot run, and warns of one that gives a
// processor less than an event or so between two synchronisations.
func (w *World[S, M]) ConservativeLinks(ctx context.Context, protocol, alternatives string) (*Links, error) {
	links, err := w.Links()
	if err != nil {
		return nil, err
	}
	if err := links.refuseZeroCycle(protocol); err != nil {
		return nil, err
	}
	if w.From != nil && w.From.breach != nil { // a stretch might not come to it
		return nil, w.From.breach
	}
	if from, to, lookahead := links.weakest(); w.Warn != nil && lookahead < event.Forever {
		if events := w.density(ctx) * float64(lookahead); events < 2+float64(len(w.Parts))/4 {
			w.Warn(fmt.Sprintf("this run will crawl: the link LP %d -> LP %d has a lookahead of only %v, in which about %.2g events happen on all %d processors; %s, or try %s",
				from, to, lookahead, events, len(w.Parts), links.remedy, alternatives))
		}
	}
	return links, nil
}

// density returns the events per unit of time at the start of the run, or NaN if it cannot tell.
func (w *World[S, M]) density(ctx context.Context) float64 {
	const sample = 4096
	return Rehearse(ctx, w.Model, w.Job, sample).Density
}
