package platform

import "github.com/twemu/twemu/units"

// Mail gives every processor an inbox for values of one type. It is reliable,
// and keeps the order of what one processor sends to another.
type Mail[T any] interface {
	// Send copies items, of the given size each, to another processor.
	Send(p *Proc, to int, size units.Bytes, items ...T)
	// Receive returns what has arrived. The slice is good until the next call.
	Receive(p *Proc) []T
	// Peek reports free of charge whether mail has arrived, for [Proc.Wait].
	Peek(p *Proc) bool
}

// NewMail returns queues under locks on shared memory, and otherwise messages.
func NewMail[T any](m *Machine) Mail[T] {
	if m.SharesMemory() {
		return newQueues[T](m)
	}
	return &networkMail[T]{inboxes: make([]inbox[T], len(m.Procs))}
}

// Outbox gathers a processor's mail by destination, so that a batch of it costs
// one lock and one transfer of the queue's cache line.
type Outbox[T any] struct {
	mail  Mail[T]
	size  units.Bytes
	lots  []lot[T] // the first used hold mail; the rest keep their capacity
	used  int
	lotOf []uint16 // for each processor, one more than the index of its lot
}

type lot[T any] struct {
	to    int
	items []T
}

// NewOutbox returns an empty outbox for items of the given size.
func NewOutbox[T any](p *Proc, mail Mail[T], size units.Bytes) Outbox[T] {
	return Outbox[T]{mail: mail, size: size, lotOf: make([]uint16, len(p.machine.Procs))}
}

// Add holds item until the next Flush.
func (o *Outbox[T]) Add(to int, item T) {
	if o.lotOf[to] == 0 {
		if o.used == len(o.lots) {
			o.lots = append(o.lots, lot[T]{})
		}
		o.lots[o.used].to = to
		o.used++
		o.lotOf[to] = uint16(o.used)
	}
	l := &o.lots[o.lotOf[to]-1]
	l.items = append(l.items, item)
}

// Held returns what waits to be sent to a processor.
func (o *Outbox[T]) Held(to int) []T {
	if o.lotOf[to] == 0 {
		return nil
	}
	return o.lots[o.lotOf[to]-1].items
}

// Flush sends everything.
func (o *Outbox[T]) Flush(p *Proc) {
	for i := range o.used {
		l := &o.lots[i]
		o.mail.Send(p, l.to, o.size, l.items...)
		l.items, o.lotOf[l.to] = l.items[:0], 0
	}
	o.used = 0
}
