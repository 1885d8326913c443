// Package eventwork gives the events of a graph or a trace their cost: the work that
// they stand for, and the state that Time Warp must save.
package eventwork

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// Settings are those of a workload that is read from a file.
type Settings struct {
	Grain sim.Work  `key:"grain" doc:"work of each event for which the file gives none"`
	State sim.Bytes `key:"state" max:"1GiB" doc:"further state per LP, of which an event changes one word"`
}

// Validate reports a grain that is out of bounds.
func (s *Settings) Validate(fail func(key, problem string)) {
	if err := CheckWork(s.Grain); err != nil {
		fail("grain", err.Error())
	}
}

// TableWords returns the size of the table that holds the further state.
func (s *Settings) TableWords() int { return int(s.State+7) / 8 }

// MostWork bounds the work of one event.
var MostWork = sim.Work{Time: 60_000 * sim.Millisecond, Instructions: 10_000_000_000}

// CheckWork refuses more than MostWork.
func CheckWork(w sim.Work) error {
	if w.Time > MostWork.Time || w.Instructions > MostWork.Instructions {
		return fmt.Errorf("%v is more work than one event may have; the limits are %v and %d instructions, so check the unit", w, MostWork.Time, MostWork.Instructions)
	}
	return nil
}

// Apply spends an event's work, and changes one word of its LP's further state.
func Apply[M any](c *sim.Context[M], work sim.Work) {
	c.Spend(work)
	if table := c.Table(); table.Len() > 0 {
		word := c.Random().IntN(table.Len())
		table.Set(word, table.Get(word)+1)
	}
}
