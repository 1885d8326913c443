// Package costs says what each call of a model's handler takes, in instructions.
//
// Heavy events are listed one by one. Any other takes the cost of its like: the
// events of its kind, at its LP, in its stretch of the run. So the size of a table
// does not grow with the length of the run that it describes.
package costs

import (
	"math/bits"

	"github.com/twemu/twemu/internal/engine/event"
)

// Bounds on a table.
const (
	Classes    = 16
	sendRanges = 8
	Kinds      = Classes * sendRanges
	MostGroups = 256
	MostSlots  = 1 << 18
)

// Table is the measured costs of one run. It is also the contents of a costs file.
type Table struct {
	Format int `json:"format"`
	// These say which run it was.
	Workload string `json:"workload"`
	Settings string `json:"settings"` // the workload's, as JSON
	LPs      int    `json:"lps"`
	Seed     uint64 `json:"seed"`
	// End is nil if the run had none.
	End    *event.Time `json:"end"`
	Digest string      `json:"digest"`

	Summary Summary `json:"summary"`
	// Footprint is about how many bytes the model keeps outside its states.
	Footprint int64 `json:"footprint,omitempty"`
	// Halved is the share by which the costs change where a core's caches serve half of the LPs or fewer.
	Halved float64 `json:"halved,omitempty"`
	// Collecting is the processor time that the handlers' garbage costs, as a share of their own.
	Collecting float64 `json:"collecting,omitempty"`
	// Doubt says why the measurement should not be trusted, if it should not.
	Doubt string `json:"doubt,omitempty"`

	// ClassField is the part of a message that tells its class, unless the model has a Class function.
	ClassField string    `json:"class_field"`
	Stretches  []Stretch `json:"stretches"`
	// Slots has an entry for each LP, or beyond MostSlots for each run of neighbours.
	Slots []Slot `json:"slots"`
	// Listed has the cost of every event of magnitude ListedFrom or more, by its [Tag].
	Listed     map[uint64]float32 `json:"listed"`
	ListedFrom int                `json:"listed_from"`
}

// Summary says what the handlers cost, and how uneven they are.
type Summary struct {
	Events   int64   `json:"events"`
	Mean     float64 `json:"mean"`
	Heaviest float64 `json:"heaviest"`
	// TopShare is the part of all work that the heaviest hundredth of the events do.
	TopShare     float64  `json:"top_share"`
	BusiestLP    event.LP `json:"busiest_lp"`
	BusiestShare float64  `json:"busiest_share"`
}

// Stretch is the events from some simulated time until the next stretch.
type Stretch struct {
	From event.Time `json:"from"`
	// Kinds has a cell for each group of LPs, by [Kind]. It leaves out those that did not occur.
	Kinds map[int][]Cell `json:"kinds"`
}

// Cell is a histogram of costs. Its bins rise in magnitude, and none is empty.
type Cell []Bin

// Bin is the events of one magnitude: 0 for light ones, and one more for each factor of four.
type Bin struct {
	Magnitude int     `json:"m,omitempty"`
	Events    int64   `json:"n"`
	Mean      float32 `json:"c"`
}

// Slot says how an LP differs from its group.
type Slot struct {
	// Work is the cost of all its events.
	Work float32 `json:"w,omitempty"`
	// Light is the share by which its light events cost more, and Heavy that by which heavy ones are more frequent.
	Light float32 `json:"l,omitempty"`
	Heavy float32 `json:"h,omitempty"`
}

// Total returns the events of all cells, and their instructions.
func (t *Table) Total() (events int64, instructions float64) {
	for _, s := range t.Stretches {
		for kind := range Kinds {
			for _, cell := range s.Kinds[kind] {
				for _, b := range cell {
					events, instructions = events+b.Events, instructions+float64(float64(b.Events)*float64(b.Mean))
				}
			}
		}
	}
	return events, instructions
}

// Kind sorts an event by its class and by roughly how many messages it sent.
func Kind(class, sends int) int {
	if sends > 2 {
		sends = min(1+bits.Len(uint(sends-1)), sendRanges-1)
	}
	return int(uint(class)%Classes)*sendRanges + sends
}

// Groups returns the number of cells of a kind, for a model of so many LPs.
func Groups(lps int) int { return min(lps, MostGroups) }

// Slots returns the number of slots.
func Slots(lps int) int { return min(lps, MostSlots) }

// Share returns which of some equal runs of LPs has lp.
func Share(lp event.LP, lps, runs int) int { return int(int64(lp) * int64(runs) / int64(lps)) }

// Tag names an event in every run with the same seed. A speculative event that has
// a committed one's ID, but another LP or kind, has another tag.
func Tag(id uint64, lp event.LP, kind int) uint64 {
	return event.Mix(id+uint64(lp)*event.Golden+uint64(kind)<<40) >> 16
}
