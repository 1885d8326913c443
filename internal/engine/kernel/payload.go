package kernel

import (
	"fmt"

	"github.com/twemu/twemu/units"
)

// KeySize is what an event takes on a wire besides its message: its key, its LP and its flags.
func (w *World[S, M]) KeySize() units.Bytes {
	const usual, serial = 28, 4
	if w.Model.InOrder {
		return usual + serial
	}
	return usual
}

// HasPayloads reports whether some message may be larger than its type.
func (w *World[S, M]) HasPayloads() bool {
	return w.Messages.HasText || w.Messages.HasBytes || w.Model.Payload != nil
}

// Payload returns by how much a message is: its strings and slices, and what the model states.
func (w *World[S, M]) Payload(message *M) (size units.Bytes) {
	const most = units.GiB
	if !w.HasPayloads() {
		return 0
	}
	if w.Model.Payload != nil {
		if size = w.Model.Payload(*message); size < 0 || size > most {
			w.Machine.Stop(&FunctionFault{"Payload", fmt.Sprintf("given %+v, says %d bytes; it must be from 0 to %v", *message, int64(size), most)})
			return 0
		}
	}
	return min(size+w.Messages.Carried(message), most)
}
