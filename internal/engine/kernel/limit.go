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
	// Share is the part of the run that was spent waiting at it.
	Share float64
}

func (b BindingLimit) String() string {
	return fmt.Sprintf("%s of the run was spent waiting at the limit of %s; a larger %s may be faster", display.Percent(b.Share), b.Bound, b.Setting)
}

// limitWait is the time that a processor has waited at a limit.
type limitWait struct {
	limit              Limit
	waited, stalledAll units.Duration
}

// mostLimits is how many an engine may have.
const mostLimits = 4

type limitWaits [mostLimits]limitWait

func (all *limitWaits) at(limit *Limit) *limitWait {
	i := 0
	for all[i].limit != *limit && all[i].limit != (Limit{}) {
		i++
	}
	all[i].limit = *limit
	return &all[i]
}

// HeldBack books time that this processor has lost to a limit.
func (pt *Partition[S, M]) HeldBack(limit *Limit, waited units.Duration) {
	pt.limitWaits.at(limit).waited += waited
}

// StalledAll books the part of that time in which the other processors had run out of events too.
func (pt *Partition[S, M]) StalledAll(limit *Limit, waited units.Duration) {
	pt.limitWaits.at(limit).stalledAll += waited
}

// bindingLimits returns those that took a noticeable part of a run. Only the waits of the
// busiest processor lengthen it: one that is ahead of the others would wait for them anyway.
func bindingLimits(byProc []summary, elapsed units.Duration) (limits []BindingLimit) {
	const noticeable = 0.03
	busiest := 0
	for proc := range byProc {
		if byProc[proc].spent[platform.Idle] < byProc[busiest].spent[platform.Idle] {
			busiest = proc
		}
	}
	for proc := range byProc {
		for _, w := range byProc[proc].waits {
			lost := w.stalledAll
			if proc == busiest {
				lost = w.waited
			}
			share := float64(lost) / float64(max(elapsed, 1))
			if share < noticeable {
				continue
			}
			if i := slices.IndexFunc(limits, func(b BindingLimit) bool { return b.Limit == w.limit }); i >= 0 {
				limits[i].Share = max(limits[i].Share, share)
			} else {
				limits = append(limits, BindingLimit{w.limit, share})
			}
		}
	}
	return limits
}
