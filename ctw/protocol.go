package ctw

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/report/display"
)

func init() {
	scaling := protocol.Try("algorithm", "successors", "global")
	protocol.Register(Defaults, protocol.Protocol{
		Name: "ctw", About: "Conservative time windows: agree at barriers on what is safe",
		Remark: func(c *kernel.Counts) string {
			return fmt.Sprintf("%s of %s windows (ANIW) of %s events (ANEW)", display.Plural(int(c.Iterations), "iteration"),
				display.Number(c.WindowsPerIteration()), display.Number(c.EventsPerWindow()))
		},
		Synchronisation: func(c *kernel.Counts) string {
			return display.Plural(int(c.Iterations), "iteration") + " of finding windows; more lookahead would need fewer"
		},
		Waiting: protocol.WaitingForSafety, Scaling: scaling, Candidates: candidates, Caution: caution,
		Knobs: func(lps int) []protocol.Knob {
			const fewLPs = 512 // beyond that, a table of all distances costs more than it finds
			algorithms := protocol.Try("algorithm", "successors", "global", "processors")
			if lps <= fewLPs {
				algorithms.Values = append([]string{"distances"}, algorithms.Values...)
			}
			return []protocol.Knob{algorithms, protocol.Try("queue", "auto", "heap"), protocol.Try("lag", "0")}
		},
	})
}
