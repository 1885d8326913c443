package main

import (
	"math"

	"github.com/twemu/twemu/sim"
)

// settings describe a PHOLD that changes as it runs. Times are shares of its length.
type settings struct {
	LPs       int      `key:"lps" min:"2"`
	PerLP     int      `key:"per_lp" min:"1"`
	Length    sim.Time `key:"length" above:"0"`
	Lookahead sim.Time `key:"lookahead"`
	Remote    float64  `key:"remote" max:"1"`
	Work      float64  `key:"work" doc:"instructions"`

	Phases      float64 `key:"phases" doc:"how many times the other phase comes"`
	PhaseShare  float64 `key:"phase_share" max:"1"`
	PhaseWork   float64 `key:"phase_work"`
	PhaseRemote float64 `key:"phase_remote" max:"1"`
	PhaseMean   float64 `key:"phase_mean"`

	HotWork    float64 `key:"hot_work" doc:"further work in a tenth of the LPs"`
	HotLaps    float64 `key:"hot_laps" doc:"how often that tenth goes round them"`
	Tilt       float64 `key:"tilt" doc:"further work at the last LP, and in proportion at the others"`
	TiltGrowth float64 `key:"tilt_growth" doc:"more of that by the end"`
	RemoteGain float64 `key:"remote_gain" doc:"what is added to remote by the end"`
}

var defaults = settings{LPs: 1024, PerLP: 4, Length: 5400, Lookahead: 0.1, Remote: 0.25, PhaseShare: 0.3, PhaseRemote: 0.25, PhaseMean: 1}

func shifting(s settings) *sim.Model[struct{}, int32] {
	return &sim.Model[struct{}, int32]{
		LPs: s.LPs, Lookahead: s.Lookahead,
		Start: func(c *sim.Context[int32], _ *struct{}) {
			for range s.PerLP {
				c.Send(c.Self(), c.Random().Delay(1), 0)
			}
		},
		Handle: func(c *sim.Context[int32], _ *struct{}, _ int32) {
			age, place := float64(c.Now()/s.Length), float64(c.Self())/float64(s.LPs)
			work, remote, mean := s.Work, s.Remote+s.RemoteGain*age, 1.0
			if fraction(age*s.Phases) > 1-s.PhaseShare {
				work, remote, mean = s.PhaseWork, s.PhaseRemote, s.PhaseMean
			}
			if work += (s.Tilt + s.TiltGrowth*age) * place; fraction(place-age*s.HotLaps) < 0.1 {
				work += s.HotWork
			}
			to := c.Self()
			if c.Random().Chance(remote) {
				to = sim.LP(c.Random().IntN(s.LPs))
			}
			c.Spend(sim.Work{Instructions: int64(work)})
			c.Send(to, s.Lookahead+c.Random().Delay(sim.Time(mean)), 0)
		},
	}
}

func fraction(x float64) float64 { return x - math.Floor(x) }
