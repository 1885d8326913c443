// Package kernel is what all engines share: it deals a model's LPs out to
// processors, calls and charges their handlers, and sums up the run.
package kernel

import (
	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Job is a request to run a model. Only Machine and End are required.
type Job struct {
	Machine *platform.Machine
	// End is the time before which events run.
	End  event.Time
	Seed uint64
	// From, if set, is where the run begins. It is of the same model and seed.
	From *Cut
	// Place overrides the model's placement.
	Place sim.Placement
	// Costs, if set, says what each call of the handler takes.
	Costs *costs.Lookup
	// HandlerTime is otherwise what every call takes on the emulated machine. If it
	// is zero, the cost of a typical light handler is charged.
	HandlerTime units.Duration
	// Sizes are those of another simulator, if the run stands for one.
	Sizes Sizes

	// Quiet drops the model's output, for runs that repeat another.
	Quiet bool
	// Record receives every committed event, one at a time, in key order.
	Record   func(Committed)
	Observer Observer
	Progress *Progress
	Marks    *Marks
	// Warn receives advice before the run begins.
	Warn func(string)
	// Relay is for a machine of processes. It carries this one's progress and committed events
	// to a [Follower]. Record then says only whether anyone records.
	Relay func(report []byte)

	mostStateBytes units.Bytes // if less than usual
}

// Sizes are the emulated bytes that a simulator keeps beside a model's own. Zero means as in these engines.
type Sizes struct {
	// Event travels whole, also as an anti-message.
	Event, LP units.Bytes
}

// Committed is an event that has happened for good.
type Committed struct {
	Key event.Key
	LP  event.LP
	// Sends is the number of its children. Their IDs are event.ChildID(Key.ID, LP, n).
	Sends int
	// Work is what it states, and its measured cost if the job has costs.
	Work units.Work
}

// Observer watches a run, at no cost to an emulated one. Each processor calls it
// from its own thread, with times as in platform.Proc.Now.
type Observer interface {
	// Handled reports one call of a handler.
	Handled(proc int, key event.Key, lp event.LP, from, until units.Duration)
	// Undone reports that the latest call for this key was rolled back.
	Undone(proc int, key event.Key)
	// Sent reports an event, or its cancellation, going to another processor.
	Sent(from, to int, key event.Key, cancels bool, at units.Duration)
	// Settled reports that proc has committed all its events before a time.
	Settled(proc int, horizon event.Time, at units.Duration)
}
