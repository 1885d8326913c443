package kernel

import (
	"container/heap"
	"fmt"
	"sync"

	"github.com/twemu/twemu/internal/engine/event"
)

type committed[M any] struct {
	Committed
	outputs []M
	atStart bool // it stands for a call of Start, which is no event
}

// merger merges the committed events of all processors into key order, so that
// what a run prints or records is the same under every protocol. It stands
// outside the machine, and costs an emulated run nothing.
type merger[M any] struct {
	record func(Committed)
	output func(event.LP, event.Time, M)

	mutex    sync.Mutex
	horizons []event.Key // by processor
	waiting  byKey[M]
}

func newMerger[M any](job Job, procs int, output func(event.LP, event.Time, M)) *merger[M] {
	o := &merger[M]{record: job.Record, horizons: make([]event.Key, procs)}
	if !job.Quiet {
		o.output = output
	}
	return o
}

func (o *merger[M]) accept(proc int, horizon event.Key, events []committed[M]) (err error) {
	o.mutex.Lock()
	defer o.mutex.Unlock()
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("the model's Output function %s", describePanic(r))
		}
	}()
	for i := range events {
		heap.Push(&o.waiting, events[i])
	}
	o.horizons[proc] = horizon
	for i := range o.horizons {
		if horizon.Lower(&o.horizons[i]); len(o.waiting) == 0 || !o.waiting[0].Key.Before(&horizon) {
			return nil
		}
	}
	for len(o.waiting) > 0 && o.waiting[0].Key.Before(&horizon) {
		o.release(&o.waiting[0])
		heap.Pop(&o.waiting)
	}
	return nil
}

func (o *merger[M]) release(e *committed[M]) {
	if o.record != nil && !e.atStart {
		o.record(e.Committed)
	}
	if o.output != nil {
		for _, message := range e.outputs {
			o.output(e.LP, e.Key.Time, message)
		}
	}
}

// byKey is a heap whose Pop returns nothing: read the top before popping it.
type byKey[M any] []committed[M]

func (h *byKey[M]) Len() int           { return len(*h) }
func (h *byKey[M]) Less(i, j int) bool { return (*h)[i].Key.Before(&(*h)[j].Key) }
func (h *byKey[M]) Swap(i, j int)      { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *byKey[M]) Push(x any)         { *h = append(*h, x.(committed[M])) }

func (h *byKey[M]) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
