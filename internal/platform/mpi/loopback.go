package mpi

import (
	"runtime"
	"sync"
)

// Loopback returns transports between goroutines. With them all that runs across processes can be tested without MPI.
func Loopback(size int) (transports []Transport) {
	queues := make([]parcelQueue, size)
	for rank := range size {
		transports = append(transports, &loopback{rank, queues})
	}
	return transports
}

type loopback struct {
	rank   int
	queues []parcelQueue
}

type parcelQueue struct {
	sync.Mutex
	parcels [][]byte
}

func (l *loopback) Rank() int    { return l.rank }
func (l *loopback) Size() int    { return len(l.queues) }
func (*loopback) Buffer() []byte { return nil }

func (l *loopback) Post(to int, parcel []byte) {
	q := &l.queues[to]
	q.Lock()
	defer q.Unlock()
	q.parcels = append(q.parcels, parcel)
}

func (l *loopback) Next() (parcel []byte) {
	q := &l.queues[l.rank]
	if q.Lock(); len(q.parcels) > 0 {
		parcel, q.parcels = q.parcels[0], q.parcels[1:]
	}
	if q.Unlock(); parcel == nil {
		runtime.Gosched()
	}
	return parcel
}
