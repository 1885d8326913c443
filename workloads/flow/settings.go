package flow

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// End is the default end of a run.
const End sim.Time = 400000

// Settings describe a flow model.
type Settings struct {
	Width      int       `key:"width" min:"1" max:"4096" doc:"nodes from west to east"`
	Height     int       `key:"height" min:"1" max:"4096" doc:"nodes from south to north"`
	Tokens     int       `key:"tokens" max:"1000000" doc:"tokens of each type at each node at the start"`
	Mean       sim.Time  `key:"mean" min:"1e-6" max:"1e12" doc:"mean of the normally distributed delay before each event"`
	Variance   float64   `key:"variance" max:"1e24" doc:"variance of that delay"`
	Lookahead  sim.Time  `key:"lookahead" doc:"the least delay; a shorter draw is raised to it"`
	Forwarding string    `key:"forwarding" enum:"delayed,immediate" doc:"whether the hop to the next node takes such a delay too, or next to none"`
	State      sim.Bytes `key:"state" max:"1GiB" doc:"further state per node, of which an event changes one word"`
	Grain      sim.Work  `key:"grain" doc:"work per event"`

	Draws *string `key:"draws" enum:"token,node" doc:"whose random stream gives the delays; by default the token's, so that a straggler changes no other token's delay"`
}

// Defaults returns Ferscha's uniform model with low parallelism. The lookahead
// lies six deviations below the mean of his non-uniform one.
func Defaults() Settings {
	return Settings{Width: 8, Height: 4, Tokens: 1, Mean: 100, Variance: 0.01, Lookahead: 70, Forwarding: "delayed", State: 256}
}

const mostTokens = 50_000_000

// Validate reports settings that do not fit together.
func (s *Settings) Validate(fail func(key, problem string)) {
	switch all := 2 * int64(s.Width) * int64(s.Height) * int64(s.Tokens); {
	case all > mostTokens:
		fail("tokens", fmt.Sprintf("that makes %d tokens in all, and the limit is %d; use fewer tokens or nodes", all, mostTokens))
	case s.Lookahead > s.Mean:
		fail("lookahead", fmt.Sprintf("the least delay, %v, cannot exceed the mean delay, %v; lower lookahead or raise mean", s.Lookahead, s.Mean))
	}
}
