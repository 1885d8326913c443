package platform

import (
	"math/bits"
	"sync/atomic"
)

// Word is a shared variable on a cache line of its own. A store also publishes
// whatever the processor wrote before it.
type Word struct {
	value    atomic.Uint64
	watched  atomic.Bool
	watchers []atomic.Uint64 // a bit for each processor to wake at the next change
	line     hotLine
	_        [widestLine]byte
}

// NewWord returns a zero word in the memory of p, whose traffic is booked to account.
func (p *Proc) NewWord(account Account) *Word {
	return &Word{
		watchers: make([]atomic.Uint64, (len(p.machine.Procs)+63)/64),
		line:     hotLine{addr: p.AllocateLines(8), account: account},
	}
}

// Load reads the word.
func (w *Word) Load(p *Proc) uint64 {
	if p.meter != nil {
		w.line.access(p, Read)
	}
	return w.value.Load()
}

// Peek reads the word free of charge, for the condition of [Proc.Wait].
func (w *Word) Peek(p *Proc) uint64 {
	if p.parking {
		w.watch(p)
	}
	return w.value.Load()
}

func (w *Word) watch(p *Proc) {
	if set, bit := &w.watchers[p.ID/64], uint64(1)<<(p.ID%64); set.Load()&bit == 0 {
		set.Or(bit)
	}
	if !w.watched.Load() {
		w.watched.Store(true)
	}
}

// Store writes the word.
func (w *Word) Store(p *Proc, v uint64) {
	w.charge(p, Publish)
	w.value.Store(v)
	w.changed(p)
}

// Add adds delta atomically, and returns the sum.
func (w *Word) Add(p *Proc, delta int64) uint64 {
	w.charge(p, Atomic)
	sum := w.value.Add(uint64(delta))
	w.changed(p)
	return sum
}

// Swap stores v, and returns what was there.
func (w *Word) Swap(p *Proc, v uint64) uint64 {
	w.charge(p, Atomic)
	old := w.value.Swap(v)
	w.changed(p)
	return old
}

// CompareAndSwap stores v if the word holds old, and reports whether it did.
func (w *Word) CompareAndSwap(p *Proc, old, v uint64) bool {
	w.charge(p, Atomic)
	swapped := w.value.CompareAndSwap(old, v)
	if swapped {
		w.changed(p)
	}
	return swapped
}

func (w *Word) charge(p *Proc, mode Mode) {
	if p.meter != nil {
		w.line.access(p, mode)
	}
}

func (w *Word) changed(by *Proc) {
	if !w.watched.Load() {
		return
	}
	w.watched.Store(false)
	for i := range w.watchers {
		for set := w.watchers[i].Swap(0); set != 0; set &= set - 1 {
			by.machine.Procs[i*64+bits.TrailingZeros64(set)].wake(by)
		}
	}
}
