package mobile

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// End is the default end of a run, in seconds.
const End sim.Time = 12000

// Settings describe a mobile system. Times are in seconds.
type Settings struct {
	Cells         int        `key:"cells" min:"1" max:"1048576" doc:"hexagonal cells, laid out in rows"`
	Channels      int        `key:"channels" min:"1" max:"65535" doc:"channels in each cell"`
	Interarrival  sim.Time   `key:"interarrival" min:"1e-6" max:"1e15" doc:"mean time between new calls in a cell, in seconds"`
	Holding       sim.Time   `key:"holding" min:"1e-6" max:"1e15" doc:"mean length of a call, in seconds"`
	FastResidence sim.Time   `key:"fast_residence" min:"1e-6" infinite:"true" doc:"mean stay of a fast mobile in a cell, in seconds; inf for no movement"`
	SlowResidence sim.Time   `key:"slow_residence" min:"1e-6" infinite:"true" doc:"mean stay of a slow mobile in a cell, in seconds; inf for no movement"`
	FastShare     float64    `key:"fast_share" max:"1" doc:"share of calls that belong to fast mobiles"`
	HandoffDelay  sim.Time   `key:"handoff_delay" max:"1e15" doc:"seconds that a move between cells takes; the lookahead"`
	Grain         []sim.Work `key:"grain" doc:"work to release a channel, to allocate the first and to allocate the last; or one value for all"`
	ChannelState  sim.Bytes  `key:"channel_state" min:"16B" max:"4KiB" doc:"size of the record that a cell keeps for each channel"`

	Columns *int `key:"columns" min:"2" max:"1048576" doc:"cells in each row; by default the layout is a near square"`
}

// Defaults returns the smallest system that Quaglia and Cortellessa simulated.
func Defaults() Settings {
	return Settings{
		Cells: 16, Channels: 100, Interarrival: 2, Holding: 120,
		FastResidence: 180, SlowResidence: 1800, FastShare: 0.5,
		Grain:        []sim.Work{{Time: 15 * sim.Microsecond}, {Time: 20 * sim.Microsecond}, {Time: 400 * sim.Microsecond}},
		ChannelState: 32,
	}
}

// Validate reports settings that do not fit together.
func (s *Settings) Validate(fail func(key, problem string)) {
	if n := len(s.Grain); n != 1 && n != 3 {
		fail("grain", fmt.Sprintf("has %d values; give one for every event, or three (release, first allocation, last allocation), such as [15us, 20us, 400us]", n))
	}
}
