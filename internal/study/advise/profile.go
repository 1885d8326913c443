package advise

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/sim"
)

// Profile is what the model's history says of its parallelism, whatever the protocol.
// A causal chain goes from an event to those it sends, and to the next at its LP.
type Profile struct {
	// Parallelism is the committed events over those on the longest chain.
	Parallelism  float64 `json:"parallelism"`
	CriticalPath int64   `json:"critical_path"`
	// SpeedupBound is the work of all handlers over that on the heaviest chain.
	SpeedupBound float64 `json:"speedup_bound"`
	// BusiestLP has the largest share of the handlers' work.
	BusiestLP    sim.LP  `json:"busiest_lp"`
	BusiestShare float64 `json:"busiest_share"`

	events int64
}

func profileOf(s *kernel.Survey) *Profile {
	p := &Profile{Parallelism: 1, SpeedupBound: 1, CriticalPath: s.Longest.Events, events: s.Outcome.Committed}
	if p.events > 0 {
		p.Parallelism = float64(p.events) / float64(s.Longest.Events)
	}
	if most := slices.Max(s.WorkOf); most > 0 {
		p.SpeedupBound = s.Work / s.Longest.Seconds
		p.BusiestLP, p.BusiestShare = sim.LP(slices.Index(s.WorkOf, most)), most/s.Work
	}
	return p
}
