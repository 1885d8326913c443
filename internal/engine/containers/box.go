package containers

import (
	"reflect"
	"sync"
	"unsafe"

	"github.com/twemu/twemu/internal/platform"
)

// Boxed is a [Box] of any type.
type Boxed interface {
	Item() reflect.Type
	Each(visit func(item unsafe.Pointer))
	Add(fill func(item unsafe.Pointer))
	Copier
	undoer
}

// Box holds the state of an LP in a model of several kinds, so that saving it
// costs what that kind's state is large, and not the largest.
type Box[S any] struct {
	header
	State S
	log   deque[S]
}

// NewBox returns a zero state of an LP.
func NewBox[S any](a *Access, lp int32) *Box[S] {
	return &Box[S]{header: newHeader(a, lp, sizeOf[S]())}
}

// Edit returns the state, for a handler.
func (b *Box[S]) Edit(a *Access) *S {
	if a.Ledger != nil {
		b.log.push(b.State)
		a.Ledger.note(b)
	}
	if m := b.memory(); m != nil {
		b.charge(m, a.Ledger != nil)
	}
	return &b.State
}

// charge takes a handler to change the first lines of a large state. Whatever more it does there is part of its cost.
func (b *Box[S]) charge(m Memory, saved bool) {
	const firstLines = 128
	if m.Touch(b.addr, min(sizeOf[S](), firstLines), platform.Write); saved {
		m.Touch(b.addr, sizeOf[S](), platform.Read)
		m.Log(sizeOf[S]())
	}
}

func (b *Box[S]) undo(describe bool) (seen Change) {
	if describe {
		seen = Change{"state", reflect.ValueOf(b.State)}
	}
	b.State = b.log.pop()
	if m := b.memory(); m != nil {
		m.Touch(b.addr, sizeOf[S](), platform.Write)
		m.Restore(sizeOf[S]())
	}
	return seen
}

func (b *Box[S]) forget() { b.log.dropFirst() }

// Item returns the type of the state.
func (*Box[S]) Item() reflect.Type { return reflect.TypeFor[S]() }

// Each visits the state.
func (b *Box[S]) Each(visit func(item unsafe.Pointer)) { visit(unsafe.Pointer(&b.State)) }

// Add sets a state that has come from another process.
func (b *Box[S]) Add(fill func(item unsafe.Pointer)) { fill(unsafe.Pointer(&b.State)) }

// Copy is as for a [Copier].
func (b *Box[S]) Copy(a *Access, made func(Copier), detach func(item unsafe.Pointer)) {
	c := NewBox[S](a, b.owner)
	made(c)
	*c.Edit(a) = b.State
	detach(unsafe.Pointer(&c.State))
}

var boxes sync.Map // by BoxName, a function that returns a Boxed

// RegisterBox lets [EmptyBox] make a box for S.
func RegisterBox[S any]() { boxes.Store(BoxName(&Box[S]{}), func() Boxed { return &Box[S]{} }) }

// BoxName tells the type of a box to another process. Its fields set apart types of the same name.
func BoxName(b Boxed) string {
	t := b.Item()
	name := t.PkgPath() + " " + t.String()
	for i := 0; t.Kind() == reflect.Struct && i < t.NumField(); i++ {
		name += " " + t.Field(i).Name
	}
	return name
}

// EmptyBox returns a box of the named type.
func EmptyBox(name string) Boxed {
	empty, _ := boxes.Load(name)
	return empty.(func() Boxed)()
}
