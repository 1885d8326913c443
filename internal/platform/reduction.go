package platform

import "github.com/twemu/twemu/units"

// Reduction is a barrier that combines a value from every processor.
type Reduction[T any] interface {
	// Combine returns, to all, the combination of what all have given.
	Combine(p *Proc, value T) T
}

// NewReduction returns a reduction over values of the given size. The function
// must be associative and commutative. With size zero it is a plain barrier.
func NewReduction[T any](m *Machine, size units.Bytes, combine func(a, b T) T) Reduction[T] {
	if !m.SharesMemory() {
		return newNetworkReduction(m, size, combine)
	}
	first := m.Procs[0]
	return &sharedReduction[T]{gather: NewGather(m, size, combine), round: first.NewWord(Synchronisation), resultAddr: first.AllocateLines(size)}
}

// Barrier holds processors until all have arrived.
type Barrier struct{ reduction Reduction[struct{}] }

// NewBarrier returns a barrier for all processors of m.
func NewBarrier(m *Machine) Barrier {
	return Barrier{NewReduction(m, 0, func(_, _ struct{}) struct{} { return struct{}{} })}
}

// Wait returns once every processor has called it.
func (b Barrier) Wait(p *Proc) { b.reduction.Combine(p, struct{}{}) }

// sharedReduction is the barrier on shared memory: the last to arrive advances the
// round that the others spin on.
type sharedReduction[T any] struct {
	gather     *Gather[T]
	round      *Word
	resultAddr Addr
	_          [widestLine]byte
	result     T
}

func (r *sharedReduction[T]) Combine(p *Proc, value T) T {
	p.Do(OpBarrier)
	round := r.round.Peek(p) // it saw this value when it left the barrier before
	if all, last := r.gather.Add(p, value); last {
		r.result = all
		p.writeBeforeFlag(r.resultAddr, r.gather.size)
		r.round.Store(p, round+1)
		return all
	}
	p.Wait(Idle, "the others to reach a barrier", func() bool { return r.round.Peek(p) != round })
	r.round.Load(p)
	p.touchShared(r.resultAddr, r.gather.size, Read)
	return r.result
}

// AwaitMail waits idly until mail has arrived, and receives it.
func AwaitMail[T any](p *Proc, mail Mail[T], reason string) []T {
	p.Wait(Idle, reason, func() bool { return mail.Peek(p) })
	return mail.Receive(p)
}
