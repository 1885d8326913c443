package event

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/units"
)

// Send is a message that a handler has asked for.
type Send[M any] struct {
	Key Key
	To  LP
	// Irrevocable events are handled only once nothing can roll them back.
	Irrevocable bool
	Message     M
}

// TableWrite remembers what a word of an LP's table held.
type TableWrite struct {
	Index int
	Old   uint64
}

// Table is an LP's words of incrementally saved state, and the log of their use.
type Table struct {
	Words     []uint64
	LogWrites bool
	LogReads  bool
	Writes    []TableWrite
	Reads     []int
}

// Undo takes back the writes that have been logged, and empties the logs.
func (t *Table) Undo() {
	for i := len(t.Writes) - 1; i >= 0; i-- {
		t.Words[t.Writes[i].Index] = t.Writes[i].Old
	}
	t.Writes, t.Reads = t.Writes[:0], t.Reads[:0]
}

// Frame is everything that one call of a handler sees and leaves behind. A
// handler's effects wait here until it returns, so an engine can still drop them.
type Frame[M any] struct {
	Key        Key
	LP         LP
	LPs        LP
	Random     *uint64
	Table      Table
	Containers containers.Access
	// Ties is nil unless the model has rules for them. Serial is then that of the first send.
	Ties      *Ties[M]
	Serial    uint32
	Stoppable bool

	Sends   []Send[M]
	Outputs []M
	Work    units.Work
	Stopped bool
	// Rounded covers all calls so far.
	Rounded Rounded
}

// Misuse is the panic with which a handler's wrong call is reported.
type Misuse = containers.Misuse

// Begin readies the frame for a call. The table is left to the caller.
func (f *Frame[M]) Begin(key *Key, lp LP, random *uint64) {
	f.Key, f.LP, f.Random = *key, lp, random
	f.Sends, f.Outputs, f.Work = f.Sends[:0], f.Outputs[:0], units.Work{}
}

// Send appends a message for the given time, which is not before now.
func (f *Frame[M]) Send(to LP, at Time, message M) *Send[M] {
	if uint32(to) >= uint32(f.LPs) || !(at >= f.Key.Time && at < Forever) {
		panic(f.refusal(to, at))
	}
	n := len(f.Sends)
	if n >= cap(f.Sends) {
		f.Sends = append(f.Sends, Send[M]{})[:n]
		return f.Send(to, at, message) // going on from here would make every call save its arguments
	}
	// Filling the slot in place avoids building it on the stack and copying it.
	f.Sends = f.Sends[:n+1]
	s := &f.Sends[n]
	s.Key.Time, s.Key.ID, s.Key.Depth, s.Key.Serial = at, ChildID(f.Key.ID, f.LP, n), 0, 0
	if at == f.Key.Time {
		s.Key.Depth = f.Key.Depth + 1
	}
	s.To, s.Irrevocable, s.Message = to, false, message
	return s
}

func (f *Frame[M]) refusal(to LP, at Time) Misuse {
	switch {
	case to < 0 || to >= f.LPs:
		return Misuse(fmt.Sprintf("sends to LP %d, which does not exist: the model has LPs 0 to %d", to, f.LPs-1))
	case at < f.Key.Time:
		return Misuse(fmt.Sprintf("sends to LP %d for time %v, which is in the past: a delay cannot be negative", to, at))
	default:
		return Misuse(fmt.Sprintf("sends to LP %d for time %v: a delay must be a finite number", to, at))
	}
}
