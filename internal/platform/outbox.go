package platform

// Outbox gathers a processor's mail by destination, so that a batch of it costs
// one lock and one transfer of the queue's cache line, or one packet.
type Outbox[T any] struct {
	mail    Mail[T]
	batches []batch[T] // the first used hold mail; the rest keep their capacity
	used    int
	// index is a hash table by destination, of one more than the index of its batch. Its size
	// goes with the destinations of one flush, not with the machine, and is a power of two.
	index []int32
}

type batch[T any] struct {
	to, slot int32
	items    []T
}

// NewOutbox returns an empty outbox.
func NewOutbox[T any](mail Mail[T]) Outbox[T] {
	const slots = 32 // a line of its own
	return Outbox[T]{mail: mail, index: make([]int32, slots)}
}

// slotOf returns where the index has a destination, or would have it.
func (o *Outbox[T]) slotOf(to int) int {
	mask := len(o.index) - 1
	slot := int(uint32(to)*0x9e3779b9>>15) & mask
	for o.index[slot] != 0 && int(o.batches[o.index[slot]-1].to) != to {
		slot = (slot + 1) & mask
	}
	return slot
}

// Add holds item until the next Flush.
func (o *Outbox[T]) Add(to int, item T) {
	slot := o.slotOf(to)
	if o.index[slot] == 0 {
		slot = o.open(to, slot)
	}
	b := &o.batches[o.index[slot]-1]
	b.items = append(b.items, item)
}

// open begins a batch, and returns its slot.
func (o *Outbox[T]) open(to, slot int) int {
	if o.used == len(o.batches) {
		o.batches = append(o.batches, batch[T]{})
	}
	o.batches[o.used].to, o.batches[o.used].slot = int32(to), int32(slot)
	o.used++
	if o.index[slot] = int32(o.used); 2*o.used <= len(o.index) {
		return slot
	}
	o.index = make([]int32, 2*len(o.index))
	for i := range o.used {
		slot = o.slotOf(int(o.batches[i].to))
		o.index[slot], o.batches[i].slot = int32(i+1), int32(slot)
	}
	return slot
}

// Post is Add, but sends at once where holding an item would save nothing.
func (o *Outbox[T]) Post(p *Proc, to int, item T) {
	if p.Packs() {
		o.Add(to, item)
	} else {
		o.mail.Send(p, to, item)
	}
}

// Held returns what waits to be sent to a processor.
func (o *Outbox[T]) Held(to int) []T {
	if at := o.index[o.slotOf(to)]; at != 0 {
		return o.batches[at-1].items
	}
	return nil
}

// Flush sends everything.
func (o *Outbox[T]) Flush(p *Proc) {
	for i := range o.used {
		b := &o.batches[i]
		o.mail.Send(p, int(b.to), b.items...)
		b.items, o.index[b.slot] = b.items[:0], 0
	}
	o.used = 0
}
