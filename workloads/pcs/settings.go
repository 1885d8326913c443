package pcs

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// End is the default end of a run, in seconds.
const End sim.Time = 1200

// Settings describe a PCS network. Times are in seconds.
type Settings struct {
	Width        int      `key:"width" min:"1" max:"4096" doc:"cells from west to east"`
	Height       int      `key:"height" min:"1" max:"4096" doc:"cells from south to north"`
	Portables    int      `key:"portables" max:"1000000" doc:"portables in each cell at the start"`
	Channels     int      `key:"channels" min:"1" max:"1000000" doc:"channels in each cell"`
	Reserved     int      `key:"reserved" doc:"channels that new calls leave free for hand-offs"`
	Mobility     float64  `key:"mobility" max:"1e6" doc:"moves of a portable per mean call holding time"`
	Holding      sim.Time `key:"holding" min:"1e-6" max:"1e15" doc:"mean length of a call, in seconds"`
	CallInterval sim.Time `key:"call_interval" min:"1e-6" max:"1e15" doc:"mean time between calls to one portable, in seconds"`
	HandoffDelay sim.Time `key:"handoff_delay" max:"1e15" doc:"seconds that a move between cells takes; the lookahead"`
	Grain        sim.Work `key:"grain" doc:"work per event"`
}

// Defaults returns the network that Das et al. simulated on GTW, at low mobility.
func Defaults() Settings {
	return Settings{
		Width: 64, Height: 32, Portables: 25, Channels: 10,
		Mobility: 0.04, Holding: 180, CallInterval: 360,
		Grain: sim.Work{Time: 30 * sim.Microsecond},
	}
}

const mostPortables = 50_000_000

// Validate reports settings that do not fit together.
func (s *Settings) Validate(fail func(key, problem string)) {
	switch all := int64(s.Width) * int64(s.Height) * int64(s.Portables); {
	case all > mostPortables:
		fail("portables", fmt.Sprintf("that makes %d portables in all, and the limit is %d; use fewer portables or cells", all, mostPortables))
	case s.Reserved >= s.Channels:
		fail("reserved", fmt.Sprintf("reserving %d of %d channels leaves none for new calls; reserve fewer, or raise channels", s.Reserved, s.Channels))
	}
}
