package platform

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/units"
)

// networkMail is mail on an emulated machine without shared memory.
type networkMail[T any] struct {
	inboxes []inbox[T]
	sizeOf  func(*T) Size
	sizing  T // a copy, so that what is sent need not escape
	// inLibrary says that it carries a reduction within the MPI of another simulator.
	inLibrary bool
}

type inbox[T any] struct {
	packets  []packet[T] // from index first on, in order of arrival; some still travel
	first    int
	received []T
	served   pollCount
	hasSent  bool // since its owner last looked
}

// packet is an item on its way. Of those that travel together, the first has the size of all, and the others none.
type packet[T any] struct {
	arrival units.Duration
	from    int32
	size    int32
	item    T
}

const followsOn = -1

func (n *networkMail[T]) send(p *Proc, to int, items []T) {
	for m := p.meter; len(items) > 0; {
		count, size := 0, units.Bytes(0)
		prefetch.Line(n.inboxes[to].last())
		for ; count == 0 || count < len(items) && size < fullPacket && p.Packs(); count++ {
			n.sizing = items[count]
			parts := n.sizeOf(&n.sizing)
			size += parts.Held + parts.Payload
		}
		if !n.inLibrary {
			p.Repeat(OpPost, count)
		}
		resume, arrival := p.sendPacket(to, size)
		m.spendUntil(Communication, resume)
		n.inboxes[p.ID].hasSent = true
		for i := range count {
			l := n.inboxes[to].insert(arrival, int32(p.ID))
			l.size, l.item = int32(size), items[i]
			arrival, size = l.arrival, followsOn
		}
		m.Scheduler.Wake(to, arrival)
		items = items[count:]
	}
}

// sendPacket lets a sender run ahead, except while senders that share a card have to wait for it. Those
// that ran ahead would then take all of its time.
func (p *Proc) sendPacket(to int, size units.Bytes) (resume, arrival units.Duration) {
	m, lead := p.meter, SendLead*p.meter.Latency
	if m.Clock < p.machine.congestedUntil {
		m.awaitTurn(0)
	} else {
		m.awaitTurn(lead)
	}
	resume, arrival = m.Network.Send(p.ID, to, size, m.Clock)
	if m.CoresPerNode > 1 && resume-m.Clock > m.Latency && p.ID/m.CoresPerNode != to/m.CoresPerNode {
		p.machine.congestedUntil = max(p.machine.congestedUntil, resume+congestionLasts*lead)
	}
	return resume, arrival
}

const congestionLasts = 8 // leads

func (b *inbox[T]) last() *packet[T] {
	if len(b.packets) == 0 {
		return nil
	}
	return &b.packets[len(b.packets)-1]
}

// insert makes room for a packet by its arrival, but never ahead of an earlier one from its sender.
func (b *inbox[T]) insert(arrival units.Duration, from int32) *packet[T] {
	i := len(b.packets)
	if i == cap(b.packets) {
		b.packets = slices.Grow(b.packets, 1)
	}
	b.packets = b.packets[:i+1]
	packets := b.packets
	for ; i > b.first && packets[i-1].arrival > arrival; i-- {
		if packets[i-1].from == from {
			arrival = packets[i-1].arrival
			break
		}
		packets[i] = packets[i-1]
	}
	l := &packets[i]
	l.arrival, l.from = arrival, from
	return l
}

func (n *networkMail[T]) receive(p *Proc) []T {
	b := &n.inboxes[p.ID]
	b.received = b.received[:0]
	// A simulator that takes events singly looks again for as long as it finds some.
	for n.look(p, b) > 0 && p.meter.Calls.Singly && !n.inLibrary {
	}
	if b.first > len(b.packets)/2 {
		b.packets, b.first = b.packets[:copy(b.packets, b.packets[b.first:])], 0
	}
	return b.received
}

// look polls once, and returns how many items it has added to those received.
func (n *networkMail[T]) look(p *Proc, b *inbox[T]) int {
	m, had := p.meter, len(b.received)
	seen := m.polled
	if !n.inLibrary && (!p.Packs() || p.mustPoll(&b.served)) {
		p.Do(OpPoll)
		m.spend(Communication, m.Network.Poll())
		m.beforeLooking()
		if m.polled = m.Clock; !m.Calls.LateDelivery || b.hasSent {
			seen, b.hasSent = m.polled, false
		}
	}
	for ; b.first < len(b.packets) && b.packets[b.first].arrival <= seen; b.first++ {
		l := &b.packets[b.first]
		if b.received = append(b.received, l.item); l.size != followsOn {
			m.spend(Communication, m.Network.Receive(int(l.from), p.ID, units.Bytes(l.size)))
		}
	}
	if !n.inLibrary {
		p.Repeat(OpAccept, len(b.received)-had)
	}
	return len(b.received) - had
}

func (n *networkMail[T]) peek(p *Proc) bool {
	m, b := p.meter, &n.inboxes[p.ID]
	if b.first == len(b.packets) {
		return false
	}
	arrival := b.packets[b.first].arrival
	m.alarm = min(m.alarm, arrival)
	return arrival <= m.Clock
}
