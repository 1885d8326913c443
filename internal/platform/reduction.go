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
		const header = 8
		return &treeReduction[T]{combine, NewMail(m, Fixed[T](header+size)), NewMail(m, Fixed[T](header+size))}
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

// TreeFanOut is the number of children in trees of processors. Sending takes a
// fraction of a latency, so several children are served while one is reached.
const TreeFanOut = 4

// Children returns the processors below id, from first up to but excluding end.
func Children(id, procs int) (first, end int) {
	return min(id*TreeFanOut+1, procs), min((id+1)*TreeFanOut+1, procs)
}

// Parent returns the processor above id, which must not be the root, 0.
func Parent(id int) int { return (id - 1) / TreeFanOut }

// treeReduction sends parts up a tree of processors and the result down again.
type treeReduction[T any] struct {
	combine  func(a, b T) T
	up, down Mail[T]
}

func (r *treeReduction[T]) Combine(p *Proc, value T) T {
	p.Do(OpBarrier)
	first, end := Children(p.ID, len(p.machine.Procs))
	for missing := end - first; missing > 0; {
		for _, part := range AwaitMail(p, r.up, "the processors below it to reach a barrier") {
			value = r.combine(value, part)
			p.Do(OpReduce)
			missing--
		}
	}
	if p.ID != 0 {
		r.up.Send(p, Parent(p.ID), value)
		value = AwaitMail(p, r.down, "the others to reach a barrier")[0]
	}
	for child := first; child < end; child++ {
		r.down.Send(p, child, value)
	}
	return value
}

// AwaitMail waits idly until mail has arrived, and receives it.
func AwaitMail[T any](p *Proc, mail Mail[T], reason string) []T {
	p.Wait(Idle, reason, func() bool { return mail.Peek(p) })
	return mail.Receive(p)
}
