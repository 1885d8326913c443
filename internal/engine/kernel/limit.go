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
	// StallsAll says that the engine books only waits during which the others had nothing to do.
	StallsAll bool
}

// BindingLimit is a limit that made a run slower.
type BindingLimit struct {
	Limit
	// Share is the part of the run that was spent waiting at it.
	Share float64
}

func (b BindingLimit) String() string {
	return fmt.Sprintf("%s of the run was spent waiting at the limit of %s; a larger %s may be faster", display.Percent(b.Share), b.Bound, b.Setting)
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

// bindingLimits returns those that took a noticeable part of a run. Only the waits of the
// busiest processor lengthen it: one that is ahead of the others would wait for them anyway.
func bindingLimits(byProc []limitWaits, t *platform.Timing) (limits []BindingLimit) {
	const noticeable = 0.03
	busiest := 0
	for proc, spent := range t.Spent {
		if spent[platform.Idle] < t.Spent[busiest][platform.Idle] {
			busiest = proc
		}
	}
	for proc, waits := range byProc {
		for _, w := range waits {
			share := float64(w.waited) / float64(t.Elapsed)
			if share < noticeable || proc != busiest && !w.limit.StallsAll {
				continue
			}
			if i := slices.IndexFunc(limits, func(b BindingLimit) bool { return b.Limit == *w.limit }); i >= 0 {
				limits[i].Share = max(limits[i].Share, share)
			} else {
				limits = append(limits, BindingLimit{*w.limit, share})
			}
		}
	}
	return limits
}
