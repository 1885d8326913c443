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
		return &treeReduction[T]{size, combine, NewMail[T](m), NewMail[T](m)}
	}
	first := m.Procs[0]
	r := &counterReduction[T]{
		size: size, combine: combine,
		arrived: first.NewWord(Synchronisation), round: first.NewWord(Synchronisation),
		resultAddr: first.AllocateLines(size),
	}
	for _, p := range m.Procs {
		part := &part[T]{addr: p.AllocateLines(size)}
		part.released = func() bool { return r.round.Peek(p) == part.round }
		r.parts = append(r.parts, part)
	}
	return r
}

// Barrier holds processors until all have arrived.
type Barrier struct{ reduction Reduction[struct{}] }

// NewBarrier returns a barrier for all processors of m.
func NewBarrier(m *Machine) Barrier {
	return Barrier{NewReduction(m, 0, func(_, _ struct{}) struct{} { return struct{}{} })}
}

// Wait returns once every processor has called it.
func (b Barrier) Wait(p *Proc) { b.reduction.Combine(p, struct{}{}) }

// counterReduction is the shared-memory barrier: all count themselves in, and
// the last combines the parts and advances the round that the others spin on.
type counterReduction[T any] struct {
	size           units.Bytes
	combine        func(a, b T) T
	arrived, round *Word
	parts          []*part[T]
	resultAddr     Addr
	_              [widestLine]byte
	result         T
}

type part[T any] struct {
	value    T
	_        [widestLine]byte
	addr     Addr
	round    uint64
	released func() bool
	_        [widestLine]byte
}

func (r *counterReduction[T]) Combine(p *Proc, value T) T {
	mine := r.parts[p.ID]
	mine.value = value
	mine.round++
	r.touch(p, mine.addr, Write)
	p.Do(OpBarrier)
	if r.arrived.Add(p, 1) != mine.round*uint64(len(r.parts)) {
		p.Wait(Idle, "the others to reach a barrier", mine.released)
		r.round.Load(p)
		r.touch(p, r.resultAddr, Read)
		return r.result
	}
	if r.size > 0 {
		for _, other := range r.parts {
			if other != mine {
				value = r.combine(value, other.value)
				r.touch(p, other.addr, Read)
				p.Do(OpReduce)
			}
		}
		r.result = value
		r.touch(p, r.resultAddr, Write)
	}
	r.round.Store(p, mine.round)
	return value
}

func (r *counterReduction[T]) touch(p *Proc, addr Addr, mode Mode) {
	if m := p.meter; m != nil && r.size > 0 {
		m.spend(Synchronisation, m.Memory.Access(p.ID, addr, r.size, mode, m.Clock))
	}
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
	size     units.Bytes
	combine  func(a, b T) T
	up, down Mail[T]
}

func (r *treeReduction[T]) Combine(p *Proc, value T) T {
	const header = 8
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
		r.up.Send(p, Parent(p.ID), header+r.size, value)
		value = AwaitMail(p, r.down, "the others to reach a barrier")[0]
	}
	for child := first; child < end; child++ {
		r.down.Send(p, child, header+r.size, value)
	}
	return value
}

// AwaitMail waits idly until mail has arrived, and receives it.
func AwaitMail[T any](p *Proc, mail Mail[T], reason string) []T {
	p.Wait(Idle, reason, func() bool { return mail.Peek(p) })
	return mail.Receive(p)
}
