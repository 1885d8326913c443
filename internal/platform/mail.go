package platform

import "github.com/twemu/twemu/units"

// Mail gives every processor an inbox for values of one type. It is reliable,
// and keeps the order of what one processor sends to another.
//
// It is a struct, not an interface, so that what is sent need not escape to the heap.
type Mail[T any] struct {
	queues  *queues[T]
	network *networkMail[T]
	wire    *wireMail[T]
}

// Size is what an item costs to send.
type Size struct {
	// Held is the item itself, and Payload what it refers to. Shared memory passes
	// that by reference, and the receiver reads it from the sender's cache.
	Held, Payload units.Bytes
	// Brief says that nothing counts from its first reference on, nor beyond its first 64 bytes.
	Brief bool
}

// Fixed is the size of items that are all alike.
func Fixed[T any](size units.Bytes) func(*T) Size {
	return func(*T) Size { return Size{Held: size} }
}

// NewMail returns queues under locks on shared memory, and otherwise messages.
func NewMail[T any](m *Machine, sizeOf func(*T) Size) Mail[T] {
	if m.SharesMemory() {
		return Mail[T]{queues: newQueues(m, sizeOf)}
	}
	if m.wire != nil {
		return Mail[T]{wire: newWireMail(m, sizeOf)}
	}
	return Mail[T]{network: &networkMail[T]{sizeOf: sizeOf, inboxes: make([]inbox[T], len(m.Procs))}}
}

// Send copies items to another processor.
func (m Mail[T]) Send(p *Proc, to int, items ...T) {
	switch {
	case m.queues != nil:
		m.queues.send(p, to, items)
	case m.wire != nil:
		m.wire.send(p, to, items)
	default:
		m.network.send(p, to, items)
	}
}

// Receive returns what has arrived. The slice is good until the next call.
func (m Mail[T]) Receive(p *Proc) []T {
	if m.queues != nil {
		return m.queues.receive(p)
	}
	if m.wire != nil {
		return m.wire.receive(p)
	}
	return m.network.receive(p)
}

// Peek reports free of charge whether mail has arrived, for [Proc.Wait].
func (m Mail[T]) Peek(p *Proc) bool {
	if m.queues != nil {
		return m.queues.of[p.ID].filled.Load()
	}
	if m.wire != nil {
		return m.wire.wire.Has(m.wire.channel)
	}
	return m.network.peek(p)
}
