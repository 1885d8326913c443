package seq

import (
	"github.com/twemu/twemu/internal/engine/protocol"
)

func init() {
	protocol.Register(Defaults, protocol.Protocol{
		Name: "seq", About: "Sequential: one processor, one queue", Sequential: true,
		Knobs: func(int) []protocol.Knob {
			return []protocol.Knob{protocol.Try("queue", "calendar", "heap", "splay", "skew")}
		},
	})
}
