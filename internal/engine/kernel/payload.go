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

// loadUnit is the payload that counts as one more event.
const loadUnit = 16 * units.KiB

// MostPayloadAhead is the PayloadLoad, 32 MiB, that a processor may send beyond what the others have reached.
const MostPayloadAhead = 2048

// Load counts the events sent to other processors, and across a network their payloads too. Engines bound
// it, so that a sender of large messages cannot fill the memory of a receiver that is slow.
func (pt *Partition[S, M]) Load() int64 { return pt.Messages + pt.PayloadLoad() }

// PayloadLoad is the payloads' part of that.
func (pt *Partition[S, M]) PayloadLoad() int64 { return int64(pt.payloadSent / loadUnit) }

// NotePayload counts that of a message to another processor.
func (pt *Partition[S, M]) NotePayload(message *M) {
	if pt.weighs {
		pt.payloadSent += pt.World.Payload(message)
	}
}
