package cmb

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
)

// reactionTimes returns for each processor the least time from an event that
// another sends it to one that can send out. It is more than zero where all that
// comes in must first cross a link within the processor, as a job must be served
// before it leaves. Only that one link counts, since a sum of several, rounded,
// could exceed the time that an event really takes.
func reactionTimes(links *kernel.Links, homes []kernel.Home, procs int) []event.Time {
	reaction := make([]event.Time, procs)
	if links.Out == nil {
		return reaction
	}
	for proc := range reaction {
		reaction[proc] = event.Forever
	}
	isEntry := make([]bool, len(homes))
	for from, out := range links.Out {
		for _, link := range out {
			isEntry[link.To] = isEntry[link.To] || homes[link.To].Proc != homes[from].Proc
		}
	}
	for lp, out := range links.Out {
		proc := homes[lp].Proc
		for i := 0; isEntry[lp] && i < len(out); i++ {
			if reaction[proc] = min(reaction[proc], out[i].Lookahead); homes[out[i].To].Proc != proc {
				reaction[proc] = 0
			}
		}
	}
	return reaction
}
