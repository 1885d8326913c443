package platform

import "github.com/twemu/twemu/units"

// payload is what an item of mail refers to, in its sender's memory.
type payload struct {
	from *Meter
	size units.Bytes
}

// payloadSpan is the memory that a processor's payloads are taken to go round in.
const payloadSpan = 256 * units.KiB

func (p *Proc) lendPayload(size units.Bytes) payload {
	if p.meter.payloads == 0 {
		p.meter.payloads = p.AllocateLines(widestLine+payloadSpan) + widestLine
	}
	return payload{p.meter, size}
}

// readPayload fetches its lines from the sender's cache. Making them is part of the sender's handler, and is not charged again.
func (m *Meter) readPayload(l payload) {
	for from := l.from; l.size > 0; {
		part := min(l.size, payloadSpan-from.payloadsUsed)
		addr := from.payloads + Addr(from.payloadsUsed)
		m.Memory.Access(from.proc, addr, part, Write, m.Clock)
		m.transfer(addr, part, Read)
		l.size, from.payloadsUsed = l.size-part, (from.payloadsUsed+part)%payloadSpan
	}
}
