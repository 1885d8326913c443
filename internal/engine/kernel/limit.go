package kernel

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

// Limit is a bound that an engine keeps to so that its memory stays bounded.
type Limit struct {
	// Setting is the key that changes it.
	Setting string
	// Bound completes "the limit of".
	Bound string
}

// BindingLimit is a limit that made a run slower.
type BindingLimit struct {
	Limit
	// Share is the part of the run that the busiest processor lost to it.
	Share float64
}

func (b BindingLimit) String() string {
	return fmt.Sprintf("even the busiest processor lost %s of its time to the limit of %s; a larger %s may be faster", display.Percent(b.Share), b.Bound, b.Setting)
}

type limitWait struct {
	limit  *Limit
	waited units.Duration
}

// HeldBack books time that this processor has lost to a limit.
func (pt *Partition[S, M]) HeldBack(limit *Limit, waited units.Duration) {
	pt.limitWaits.add(limit, waited)
}

type limitWaits []limitWait

func (all *limitWaits) add(limit *Limit, waited units.Duration) {
	if i := slices.IndexFunc(*all, func(w limitWait) bool { return w.limit == limit }); i >= 0 {
		(*all)[i].waited += waited
	} else {
		*all = append(*all, limitWait{limit, waited})
	}
}

// binding returns the limits that took a noticeable part of a run.
func (all limitWaits) binding(elapsed units.Duration) (limits []BindingLimit) {
	const noticeable = 0.03
	for _, w := range all {
		if share := float64(w.waited) / float64(elapsed); share >= noticeable {
			limits = append(limits, BindingLimit{*w.limit, share})
		}
	}
	return limits
}

// busiest returns the processor that waited least. Only its waits lengthen a run:
// one that is merely ahead of the others would wait for them in any case.
func busiest(t *platform.Timing) (proc int) {
	for id, spent := range t.Spent {
		if spent[platform.Idle] < t.Spent[proc][platform.Idle] {
			proc = id
		}
	}
	return proc
}
