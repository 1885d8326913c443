// Package mpi joins processes through the site's MPI library, which it loads when it is first
// needed. That takes the build tag mpi, and cgo. All else here is plain Go, over a [Transport].
package mpi

import (
	"encoding/binary"
	"time"
)

// Transport moves parcels of at most ParcelSize bytes, reliably, and in order between any two processes.
type Transport interface {
	Rank() int
	Size() int
	// Buffer returns an empty parcel, which Post sends without waiting.
	Buffer() []byte
	Post(to int, parcel []byte)
	// Next returns a parcel that has arrived, or nil. It may be longer than what was posted, and is good until the next call.
	Next() []byte
}

// ParcelSize is the most that one message of MPI carries here.
const ParcelSize = 32 << 10

// A parcel begins with its length, its sender, the bytes that it acknowledges, and its channel.
const (
	headerSize = 16
	continued  = 1 << 31 // in the length: the send goes on in the next parcel
	noChannel  = 1<<32 - 1
)

// Link gives a transport channels, sends of any length, and flow control. A sender may be only so far
// ahead of what a receiver has taken from the transport, which would otherwise keep all that it is given.
type Link struct {
	Transport
	window int
	peers  []peer
	// sink is given each whole send that arrives.
	sink func(channel uint32, data []byte)
}

type peer struct {
	unacknowledged, owed int // bytes sent to it, and taken from it
	partial              []byte
}

// NewLink returns a link that passes what arrives to sink, which must not send.
func NewLink(t Transport, sink func(channel uint32, data []byte)) *Link {
	const allWindows = 64 << 20
	return &Link{Transport: t, sink: sink, peers: make([]peer, t.Size()), window: min(max(allWindows/t.Size(), 4*ParcelSize), 1<<20)}
}

// Send copies data to another process.
func (l *Link) Send(to int, channel uint32, data []byte) {
	for more := true; more; {
		for l.peers[to].unacknowledged > l.window {
			if !l.Poll(true) {
				time.Sleep(20 * time.Microsecond) // the receiver has a whole window to work on
			}
		}
		n := min(len(data), ParcelSize-headerSize)
		more = n < len(data)
		l.post(to, channel, data[:n], more)
		l.peers[to].unacknowledged, data = l.peers[to].unacknowledged+weight(n), data[n:]
	}
}

// weight is about the memory that a parcel takes while it waits.
func weight(length int) int { return length + 256 }

func (l *Link) post(to int, channel uint32, data []byte, more bool) {
	length, parcel := uint32(len(data)), l.Buffer()
	if more {
		length |= continued
	}
	for _, word := range [...]uint32{length, uint32(l.Rank()), uint32(l.peers[to].owed), channel} {
		parcel = binary.LittleEndian.AppendUint32(parcel, word)
	}
	l.peers[to].owed = 0
	l.Post(to, append(parcel, data...))
}

// Poll takes in all parcels that have arrived, or only the first. It reports whether there was one.
func (l *Link) Poll(all bool) (arrived bool) {
	const most = 256 // or a fast sender could keep it here
	for range most {
		parcel := l.Next()
		if parcel == nil {
			break
		}
		if l.accept(parcel); !all {
			return true
		}
		arrived = true
	}
	return arrived
}

func (l *Link) accept(parcel []byte) {
	word := func(i int) uint32 { return binary.LittleEndian.Uint32(parcel[4*i:]) }
	from, channel, data := int(word(1)), word(3), parcel[headerSize:][:word(0)&^continued]
	sender := &l.peers[from]
	if sender.unacknowledged -= int(word(2)); channel == noChannel {
		return
	}
	sender.owed += weight(len(data))
	switch {
	case word(0)&continued != 0:
		sender.partial = append(sender.partial, data...)
	case len(sender.partial) > 0:
		l.sink(channel, append(sender.partial, data...))
		sender.partial = nil
	default:
		l.sink(channel, data)
	}
	if sender.owed > l.window/2 { // nothing has gone that way for a while
		l.post(from, noChannel, nil, false)
	}
}
