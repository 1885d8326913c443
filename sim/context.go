package sim

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/event"
)

// Context is a handler's view of the simulation. It is valid until the handler returns.
type Context[M any] struct {
	frame event.Frame[M]
}

// FrameOf is how engines reach into a context. Models have no use for it.
func FrameOf[M any](c *Context[M]) *event.Frame[M] { return &c.frame }

// Now returns the time of the event.
func (c *Context[M]) Now() Time { return c.frame.Key.Time }

// Self returns the LP that is handling the event.
func (c *Context[M]) Self() LP { return c.frame.LP }

// Random returns this LP's own random stream.
func (c *Context[M]) Random() *Stream { return (*Stream)(c.frame.Random) }

// Send schedules an event at an LP after a delay, which may be zero.
//
// Among events of the same time, an effect follows its cause, and the sends of
// one handler keep their order. Other ties fall arbitrarily, but the same way in
// every run with the same seed, unless the model sets InOrder or Priority.
func (c *Context[M]) Send(to LP, delay Time, message M) {
	now := c.frame.Key.Time
	if delay < now*event.FineDelay && delay != 0 {
		noteFineDelay(&c.frame.Rounded, c.frame.LP, to, now, delay)
	}
	c.frame.Send(to, now+delay, message)
}

func noteFineDelay(rounded *event.Rounded, from, to LP, now, delay Time) {
	if delay < 0 { // adding might round it away
		panic(event.Misuse(fmt.Sprintf("sends to LP %d with delay %v, into the past: a delay cannot be negative", to, delay)))
	}
	rounded.NoteDelay(from, now, delay)
}

// SendAt schedules an event for a given time, which must not be in the past.
func (c *Context[M]) SendAt(to LP, at Time, message M) {
	if now := c.frame.Key.Time; at-now < now*event.FineDelay && at > now {
		c.frame.Rounded.NoteTime(c.frame.LP, now, at)
	}
	c.frame.Send(to, at, message)
}

// SendIrrevocable is like Send, but the event is handled exactly once, when it
// can no longer be rolled back; until then its LP goes no further. Its handler
// may therefore read and write the outside world. Handlers of different LPs may
// still run at the same moment.
//
// That is once in each run, and a command may make several: a baseline, a pilot,
// repeats. What must happen once in all should go through [Context.Output], which
// those further runs drop.
func (c *Context[M]) SendIrrevocable(to LP, delay Time, message M) {
	c.Send(to, delay, message)
	c.frame.Sends[len(c.frame.Sends)-1].Irrevocable = true
}

// Output passes message to the model's Output function when this event commits.
func (c *Context[M]) Output(message M) { c.frame.Outputs = append(c.frame.Outputs, message) }

// Stop ends the run once this handler has returned. No later event happens, under any
// protocol. The model must have Stoppable set.
func (c *Context[M]) Stop() {
	if !c.frame.Stoppable {
		panic(event.Misuse("calls Stop, which only Handle may do, and only in a model that sets Stoppable"))
	}
	c.frame.Stopped = true
}

// Spend states computation that this event stands for. An emulated processor is
// charged for it, and a real one spins.
func (c *Context[M]) Spend(w Work) {
	sum := &c.frame.Work
	sum.Time, sum.Instructions = sum.Time+w.Time, sum.Instructions+w.Instructions
	if int64(w.Time|sum.Time)|w.Instructions|sum.Instructions < 0 {
		panic(event.Misuse("spends a negative amount of work, or more than the 106 days that can be counted"))
	}
}

// Timer is an event that an LP has scheduled for itself and may withdraw. Keep
// it in the LP's state. The zero Timer is not set.
type Timer struct {
	key   event.Key
	owner LP
}

// SetTimer schedules an event at this LP after a delay.
func (c *Context[M]) SetTimer(delay Time, message M) Timer {
	f := &c.frame
	if c.Send(f.LP, delay, message); f.Ties != nil {
		f.Order(len(f.Sends) - 1)
	}
	return Timer{f.Sends[len(f.Sends)-1].Key, f.LP}
}

// Withdraw unsets t, and reports whether that kept its event from happening.
func (c *Context[M]) Withdraw(t *Timer) bool {
	f, timer := &c.frame, *t
	*t = Timer{}
	if timer == (Timer{}) {
		return false
	}
	if timer.owner != f.LP {
		panic(event.Misuse(fmt.Sprintf("withdraws a timer of LP %d: only the LP that set a timer can withdraw it", timer.owner)))
	}
	if !f.Key.Before(&timer.key) {
		return false
	}
	f.Sends = append(f.Sends, event.Send[M]{Key: timer.key.JustBefore(), To: f.LP})
	return true
}

// Table returns this LP's table.
func (c *Context[M]) Table() Table { return Table{&c.frame.Table} }
