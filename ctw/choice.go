package ctw

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/report/display"
)

// algorithms returns those that auto may mean. Global comes first, since at worst it costs a
// barrier for each event, where windows for each LP cost a pass over all LPs and their links.
func (s *Settings) algorithms(lps int) []string {
	const tooManyToTry = 50_000
	switch {
	case s.Assignment == "dynamic" || s.Pace != nil: // these ask for a window for each LP
		return []string{"successors"}
	case lps > tooManyToTry:
		return []string{"global"}
	}
	return []string{"global", "processors", "successors"}
}

func candidates(settings any, lps int) (all []protocol.Candidate) {
	s := *settings.(*Settings)
	if s.Algorithm != "auto" {
		return nil
	}
	for _, s.Algorithm = range s.algorithms(lps) {
		all = append(all, protocol.Candidate{Name: "protocol.algorithm=" + s.Algorithm, Settings: new(s)})
	}
	return all
}

func caution(settings any, c *kernel.Counts, lps int) string {
	const wasteful, fewestIterations = 200, 20
	perEvent := float64(c.Iterations) * float64(lps) / float64(max(c.Committed, 1))
	if !settings.(*Settings).windowsPerLP() || perEvent < wasteful || c.Iterations < fewestIterations {
		return ""
	}
	return fmt.Sprintf("the windows of %s LPs were worked out for each event; protocol.algorithm=global spares that", display.Number(perEvent))
}
