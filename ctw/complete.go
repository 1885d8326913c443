package ctw

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// twoEarliest finds the windows of the successor algorithm when every LP is the
// successor of every other. Only the two earliest LPs matter then, so one
// reduction replaces a pass over all pairs.
type twoEarliest struct {
	p         *platform.Proc
	lookahead event.Time
	reduction platform.Reduction[earliestTwo]
}

// earliestTwo is the two least first times of different LPs. They may be equal.
type earliestTwo struct{ least, next event.Time }

func mergeEarliest(a, b earliestTwo) earliestTwo {
	return earliestTwo{min(a.least, b.least), min(max(a.least, b.least), a.next, b.next)}
}

func byTwoEarliest(s site) func(*platform.Proc, []event.LP) adjuster {
	reduction, lookahead := platform.NewReduction(s.machine, 16, mergeEarliest), s.links.Uniform
	if len(s.homes) == 1 {
		lookahead = event.Forever
	}
	return func(p *platform.Proc, _ []event.LP) adjuster { return &twoEarliest{p, lookahead, reduction} }
}

func (t *twoEarliest) adjust(firsts, ends []event.Time, _ event.Time) {
	best := earliestTwo{event.Forever, event.Forever}
	for _, first := range firsts {
		best = mergeEarliest(best, earliestTwo{first, event.Forever})
	}
	best = t.reduction.Combine(t.p, best)
	t.p.Repeat(platform.OpWindow, 2*len(firsts))
	for i, first := range firsts {
		cause := best.least
		if first == best.least {
			cause = min(best.next, best.least+t.lookahead) // another LP, or its own echo
		}
		ends[i] = min(ends[i], cause+t.lookahead)
	}
}
