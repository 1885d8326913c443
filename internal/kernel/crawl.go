package kernel

import (
	"context"
	"fmt"

	"github.com/twemu/twemu/internal/event"
)

// Weakest returns the link between processors that has the least lookahead.
func (l *Links) Weakest() (from, to event.LP, lookahead event.Time) {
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

// WarnOfCrawl warns if the weakest link lets less than one event per processor
// run between two synchronisations. Density gives events per unit of time.
func (w *World[S, M]) WarnOfCrawl(ctx context.Context, links *Links, density func(context.Context) float64, alternatives string) {
	from, to, lookahead := links.Weakest()
	if w.Warn == nil || lookahead == event.Forever {
		return
	}
	if events := density(ctx) * float64(lookahead); events < float64(len(w.Parts))/2 {
		w.Warn(fmt.Sprintf("this run will crawl: the link LP %d -> LP %d has a lookahead of only %v, which spans about %.2g events for %d processors; %s, or try %s",
			from, to, lookahead, events, len(w.Parts), links.remedy, alternatives))
	}
}
