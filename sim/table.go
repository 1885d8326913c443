package sim

import (
	"math"

	"github.com/twemu/twemu/internal/engine/event"
)

// Table is the part of an LP's state that is sized at run time, by
// Model.TableWords. It rolls back like the rest. Its writes pass through here, so
// incremental saving can log them in place of copying it all: large state that
// an event changes little of belongs in the table.
type Table struct{ table *event.Table }

// Len returns the number of words.
func (t Table) Len() int { return len(t.table.Words) }

// Get returns word i.
func (t Table) Get(i int) uint64 {
	word := t.table.Words[i]
	if t.table.LogReads {
		t.table.Reads = append(t.table.Reads, i)
	}
	return word
}

// Set changes word i.
func (t Table) Set(i int, word uint64) {
	old := t.table.Words[i]
	if t.table.LogWrites {
		t.table.Writes = append(t.table.Writes, event.TableWrite{Index: i, Old: old})
	}
	t.table.Words[i] = word
}

// Float returns word i as a number.
func (t Table) Float(i int) float64 { return math.Float64frombits(t.Get(i)) }

// SetFloat stores a number in word i.
func (t Table) SetFloat(i int, x float64) { t.Set(i, math.Float64bits(x)) }
