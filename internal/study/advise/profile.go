package advise

import (
	"context"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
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
	// trialEnd takes in the part of the run that is enough for a trial.
	trialEnd sim.Time
}

// chain is the most events, and the most seconds of work, on any chains to some point.
type chain struct {
	events  int64
	seconds float64
}

func (c chain) join(other chain) chain {
	return chain{max(c.events, other.events), max(c.seconds, other.seconds)}
}

type profiler struct {
	cost           func(sim.Work) sim.Duration
	causes         kernel.Lineage[chain]
	latest         []chain   // by LP
	work           []float64 // by LP
	longest, total chain
}

func newProfiler(lps int, cost func(sim.Work) sim.Duration) *profiler {
	return &profiler{cost: cost, causes: kernel.Lineage[chain]{}, latest: make([]chain, lps), work: make([]float64, lps)}
}

func (p *profiler) record(e kernel.Committed) {
	seconds := p.cost(e.Work).Seconds()
	cause, _ := p.causes.Inherit(e)
	c := cause.join(p.latest[e.LP])
	c.events, c.seconds = c.events+1, c.seconds+seconds
	p.causes.PassOn(e, c)
	p.latest[e.LP], p.longest = c, p.longest.join(c)
	p.work[e.LP] += seconds
	p.total = chain{p.total.events + 1, p.total.seconds + seconds}
}

func (p *profiler) profile() *Profile {
	profile := &Profile{Parallelism: 1, SpeedupBound: 1, CriticalPath: p.longest.events, events: p.total.events}
	if p.total.events > 0 {
		profile.Parallelism = float64(p.total.events) / float64(p.longest.events)
	}
	if most := slices.Max(p.work); most > 0 {
		profile.SpeedupBound = p.total.seconds / p.longest.seconds
		profile.BusiestLP, profile.BusiestShare = sim.LP(slices.Index(p.work, most)), most/p.total.seconds
	}
	return profile
}

// measureProfile runs the whole of plan sequentially.
func measureProfile(ctx context.Context, plan *experiment.Plan, reached *kernel.Progress) (*Profile, error) {
	const (
		// A trial outlasts the start, in which the LPs have yet to drift apart.
		fewestEvents, eventsPerLP, mostEvents = 50_000, 40, 200_000
		// Natively stated work takes real time, and light events need numbers to be timed at all.
		nativeSeconds, nativeEvents = 0.1, 300_000
	)
	cost, err := plan.HandlerCost()
	if err != nil {
		return nil, err
	}
	p, end := newProfiler(plan.LPs(), cost), plan.End
	enough := chain{min(max(fewestEvents, eventsPerLP*int64(plan.LPs())), mostEvents), math.Inf(1)}
	if plan.Machine == nil {
		enough = chain{nativeEvents, nativeSeconds}
	}
	var inTrial int64
	err = plan.Pilot(ctx, reached, func(e kernel.Committed) {
		if p.record(e); e.Key.Time < end {
			if inTrial++; p.total.events >= enough.events || p.total.seconds >= enough.seconds {
				end = sim.Time(math.Nextafter(float64(e.Key.Time), math.Inf(1)))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	profile := p.profile()
	if profile.trialEnd = end; 4*inTrial > 3*profile.events {
		profile.trialEnd = plan.End
	}
	return profile, nil
}
