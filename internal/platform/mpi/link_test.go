package mpi

import (
	"bytes"
	"math/rand/v2"
	"sync"
	"testing"
	"time"
)

// Both send far more than a window before either looks at its mail.
func TestSendsOfAnyLengthArriveWholeAndInOrder(t *testing.T) {
	const sends = 200
	message := func(from, n int) []byte {
		return bytes.Repeat([]byte{byte(n)}, rand.New(rand.NewPCG(uint64(from), uint64(n))).IntN([]int{3, 3 * ParcelSize}[n%2]))
	}
	var all sync.WaitGroup
	for rank, transport := range Loopback(2) {
		all.Go(func() {
			arrived := 0
			link := NewLink(transport, func(channel uint32, data []byte) {
				if int(channel) != arrived || !bytes.Equal(data, message(1-rank, arrived)) {
					t.Errorf("send %d has %d bytes, on channel %d", arrived, len(data), channel)
				}
				arrived++
			})
			for n := range sends {
				link.Send(1-rank, uint32(n), message(rank, n))
			}
			for deadline := time.Now().Add(time.Minute); arrived < sends && time.Now().Before(deadline); {
				link.Poll(true)
			}
			if arrived < sends {
				t.Errorf("%d sends arrived", arrived)
			}
		})
	}
	all.Wait()
}

// backlog notes the most that has been waiting for a receiver, which takes in one parcel for every ten looks by the sender.
type backlog struct {
	Transport
	receiver     *Link
	looks, bytes int
	most         int
}

func (b *backlog) Post(to int, parcel []byte) {
	b.bytes += len(parcel)
	b.most = max(b.most, b.bytes)
	b.Transport.Post(to, parcel)
}

func (b *backlog) Next() []byte {
	if b.looks++; b.looks%10 == 0 {
		b.receiver.Poll(false)
	}
	return b.Transport.Next()
}

func TestAFastSenderWaitsForASlowReceiver(t *testing.T) {
	transports := Loopback(2)
	b := &backlog{Transport: transports[0]}
	b.receiver = NewLink(transports[1], func(_ uint32, data []byte) { b.bytes -= headerSize + len(data) })
	sender := NewLink(b, nil)
	for range 100 {
		sender.Send(1, 0, make([]byte, 30_000))
	}
	if b.most > sender.window+ParcelSize || b.most < sender.window/2 {
		t.Errorf("%d bytes were waiting, with a window of %d", b.most, sender.window)
	}
}
