package platform

import (
	"reflect"
	"unsafe"
)

// wireMail is mail between processes.
type wireMail[T any] struct {
	wire     Wire
	channel  int
	codec    *codec
	sizeOf   func(*T) Size
	sizing   T // a copy, so that what is sent need not escape
	served   pollCount
	encoded  []byte
	received []T
}

func newWireMail[T any](m *Machine, sizeOf func(*T) Size) *wireMail[T] {
	m.channels++
	return &wireMail[T]{wire: m.wire, channel: m.channels - 1, codec: newCodec(reflect.TypeFor[T]()), sizeOf: sizeOf}
}

func (w *wireMail[T]) send(p *Proc, to int, items []T) {
	if p.sampling() {
		defer p.bookSample(p.Now())
	}
	out := w.encoded[:0]
	for i := range items {
		w.sizing = items[i]
		if out = w.codec.encode(out, unsafe.Pointer(&w.sizing), w.sizeOf(&w.sizing)); len(out) >= fullPacket || i == len(items)-1 {
			w.wire.Send(to, w.channel, out)
			out = out[:0]
		}
	}
	w.encoded = out
}

func (w *wireMail[T]) receive(p *Proc) []T {
	if p.sampling() {
		defer p.bookSample(p.Now())
	}
	if p.mustPoll(&w.served) {
		w.wire.Poll(true)
	}
	var zero T
	w.received = w.received[:0]
	for in := w.wire.Take(w.channel); len(in) > 0; {
		w.received = append(w.received, zero)
		in = w.codec.decode(in, unsafe.Pointer(&w.received[len(w.received)-1]))
	}
	return w.received
}
