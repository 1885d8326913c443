package cmb

import (
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/report/display"
)

func init() {
	scaling := protocol.Try("gvt", "false", "true")
	protocol.Register(Defaults, protocol.Protocol{
		Name: "cmb", About: "Chandy-Misra-Bryant: wait until null messages say it is safe",
		Remark: func(c *kernel.Counts) string {
			return display.Plural(int(c.NullMessages), "null message") + ", " + display.Plural(int(c.NullRequests), "request")
		},
		Synchronisation: func(c *kernel.Counts) string {
			return display.Plural(int(c.NullMessages), "null message") + "; more lookahead would need fewer"
		},
		Waiting: protocol.WaitingForSafety, Scaling: scaling,
		Knobs: func(int) []protocol.Knob {
			return []protocol.Knob{
				protocol.Try("queue", "calendar", "heap"), scaling,
				protocol.Try("nulls", "sender", "receiver"), protocol.Try("batch", "auto", "1", "16"),
			}
		},
	})
}
