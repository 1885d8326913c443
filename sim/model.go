// Package sim is what a model is written against.
//
// A model is a state type, a message type and a handler. It says nothing about
// rollback or synchronisation: with one seed it commits the same events in the
// same order under every protocol, on every machine and processor count.
package sim

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

type (
	// Time is simulated time, a float64 in whatever unit the model chooses.
	Time = event.Time
	// LP numbers a logical process, from zero. It is an int32.
	LP = event.LP
	// Work is computation that an event stands for: a time, instructions, or both.
	Work = units.Work
	// Duration is real time, in picoseconds.
	Duration = units.Duration
	// Bytes is a size.
	Bytes = units.Bytes
)

// Units of real time, for stating [Work].
const (
	Nanosecond  = units.Nanosecond
	Microsecond = units.Microsecond
	Millisecond = units.Millisecond
)

// Forever is the end time of a run that goes on until it is stopped or has no events left.
var Forever = event.Forever

// Model describes a simulation whose LPs have state S and exchange messages M.
// LPs, Start and Handle are required.
//
// S and M are saved and sent by copying, so they may hold numbers, booleans,
// strings, arrays and structs, but no pointer, slice, map or interface. For what grows, S
// may hold a [Queue], [List], [PriorityQueue] or [Map]. M may hold slices of bytes, which
// nobody may change once they are sent. For several types of state, see [AddKind].
//
// The functions may share data that none of them changes, and may run concurrently.
type Model[S, M any] struct {
	// LPs is the number of logical processes.
	LPs int
	// Start is called once for each LP at time zero, and sends the first events.
	Start func(c *Context[M], state *S)
	// Handle is called for each event. An optimistic engine may call it on a
	// state that never really occurs. It may panic then, but it must return.
	Handle func(c *Context[M], state *S, message M)

	// TableWords gives each LP that many words of further state, all zero at
	// first. See [Table].
	TableWords int
	// TableWordsOf, if set, gives that number for each LP instead.
	TableWordsOf func(lp LP) int

	// InOrder makes the events that one LP sends to another for the same time, and with
	// the same priority, arrive in the order in which they were sent.
	InOrder bool
	// Priority orders events of the same time: the lower it is, the sooner. It may
	// be from -128 to 127. An effect still follows its cause.
	Priority func(message M) int
	// Stoppable must be set if a handler may call [Context.Stop].
	Stoppable bool
	// Payload gives the size of what a message stands for but does not carry, such as a
	// packet's data. Sending it to another processor costs as if it did.
	Payload func(message M) Bytes

	// Links lists the other LPs that an LP may send to, each with its lookahead.
	// If it is nil, every LP may send to every other with Lookahead. Conservative
	// protocols rely on links and check them. First events, and events that an
	// LP sends to itself, need none.
	Links func(from LP) []Link
	// Lookahead is the least delay between different LPs when Links is nil.
	Lookahead Time
	// Remedy tells the user how to give this model more lookahead.
	Remedy string

	// Place assigns LPs to processors. The default is [Blocks], for each kind of LP apart.
	Place Placement

	// Output receives what handlers pass to [Context.Output], once it can no
	// longer be undone. Calls come one at a time, in the order of their events.
	Output func(lp LP, at Time, message M)
	// Results computes the model's own figures from the final states. End is the run's
	// end time; or, if it was stopped or had none, the time of its last event.
	Results func(states []S, end Time) map[string]float64

	// Class sorts events into a few kinds, numbered from zero, of similar cost.
	// Schedulers that look at event grain learn the mean of each.
	Class func(message M) int
	// Grain gives the expected work of a class, so that it need not be learned.
	Grain func(class int) Work
	// Barrier gives the time beyond which Time Warp may not run ahead, once all
	// before the given time is committed. It affects speed, never results.
	Barrier func(committed Time) Time

	kindEnds []LP // the LP after the last of each kind
}

// Link says that an LP may send to another, with at least the given delay.
type Link struct {
	To        LP
	Lookahead Time
}

// Placement returns the processor, from zero, that runs an LP.
type Placement func(lp LP, lps, procs int) int

// Blocks gives each processor a run of consecutive LPs.
func Blocks(lp LP, lps, procs int) int { return int(lp) * min(procs, lps) / lps }

// RoundRobin deals LPs to the processors in turn.
func RoundRobin(lp LP, _, procs int) int { return int(lp) % procs }
