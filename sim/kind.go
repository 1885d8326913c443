package sim

import (
	"fmt"
	"iter"
	"slices"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/internal/engine/event"
)

// Mixed is the state type of a model that has several kinds of LP. See [AddKind].
type Mixed struct{ state containers.Boxed }

// Behaviour is what the parameters of an LP must be able to do.
type Behaviour[S, M any] interface {
	Start(c *Context[M], state *S)
	Handle(c *Context[M], state *S, message M)
}

// Kind is a run of consecutive LPs whose states have the type S.
type Kind[S any] struct {
	first LP
	count int
}

// AddKind adds an LP to a model for each element of parameters, and sets the model's LPs,
// Start and Handle. The methods Start and Handle of an element run its LP, and tell the type
// of its state. Parameters may hold anything, and may be filled in until the model
// runs. They are not rolled back, so handlers must not change them.
func AddKind[S, M any, P Behaviour[S, M]](m *Model[Mixed, M], parameters []P) Kind[S] {
	k, startEarlier, handleEarlier := Kind[S]{LP(m.LPs), len(parameters)}, m.Start, m.Handle
	m.LPs += k.count
	containers.RegisterBox[S]()
	if m.kindEnds = append(m.kindEnds, LP(m.LPs)); m.Place == nil {
		m.Place = func(lp LP, lps, procs int) int { return placeByKind(m.kindEnds, lp, lps, procs) }
	}
	m.Start = func(c *Context[M], mixed *Mixed) {
		if !k.Has(c.Self()) {
			checkHasKind(startEarlier != nil)
			startEarlier(c, mixed)
			return
		}
		box := containers.NewBox[S](c.access())
		mixed.state = box
		parameters[c.Self()-k.first].Start(c, &box.State)
	}
	m.Handle = func(c *Context[M], mixed *Mixed, message M) {
		if c.Self() < k.first {
			handleEarlier(c, mixed, message)
			return
		}
		parameters[c.Self()-k.first].Handle(c, mixed.state.(*containers.Box[S]).Edit(&c.frame.Containers), message)
	}
	return k
}

// placeByKind gives each processor a share of every kind, since kinds differ in their work.
func placeByKind(ends []LP, lp LP, lps, procs int) int {
	kind, _ := slices.BinarySearch(ends, lp+1)
	if kind == len(ends) || lps <= procs {
		return Blocks(lp, lps, procs)
	}
	var first LP
	if kind > 0 {
		first = ends[kind-1]
	}
	return int(lp-first) * procs / int(ends[kind]-first)
}

func checkHasKind(has bool) {
	if !has {
		panic(event.Misuse("is of no kind: leave the model's LPs to AddKind"))
	}
}

// Len returns the number of its LPs.
func (k Kind[S]) Len() int { return k.count }

// LP returns its LP number i, counting from zero.
func (k Kind[S]) LP(i int) LP {
	if uint(i) >= uint(k.count) {
		panic(event.Misuse(fmt.Sprintf("asks for LP number %d of a kind that has %d", i, k.count)))
	}
	return k.first + LP(i)
}

// Has reports whether an LP is of this kind.
func (k Kind[S]) Has(lp LP) bool { return lp >= k.first && k.Index(lp) < k.count }

// Index is the inverse of LP.
func (k Kind[S]) Index(lp LP) int { return int(lp - k.first) }

// States picks this kind's out of the states that the model's Results is given, and visits them with their indices.
func (k Kind[S]) States(all []Mixed) iter.Seq2[int, *S] {
	return func(yield func(int, *S) bool) {
		for i := 0; i < k.count && yield(i, &all[k.LP(i)].state.(*containers.Box[S]).State); {
			i++
		}
	}
}
