package containers

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Ring is a sequence that is cheap to change at either end. Its callers check their indices.
type Ring[T any] struct {
	header
	slots        []T // their number is a power of two
	slotsAddr    platform.Addr
	head, length int
	log          deque[ringChange[T]]
}

type ringChange[T any] struct {
	old   T
	index int
	op    op
}

type op uint8

const (
	inserted op = iota
	removed
	overwritten
)

// NewRing returns an empty ring of an LP.
func NewRing[T any](a *Access, lp int32) *Ring[T] {
	return &Ring[T]{header: newHeader(a, lp, headerSize)}
}

func sizeOf[T any]() units.Bytes { return units.Bytes(unsafe.Sizeof(*new(T))) }

// Len returns the number of items, which is zero for nil.
func (r *Ring[T]) Len() int {
	if r == nil {
		return 0
	}
	if r.trail != nil {
		r.touchHeader(platform.Read)
	}
	return r.length
}

func (r *Ring[T]) touchHeader(mode platform.Mode) {
	if m := r.memory(); m != nil {
		m.Touch(r.addr, headerSize, mode)
	}
}

func (r *Ring[T]) slot(i int, mode platform.Mode) *T {
	at := (r.head + i) & (len(r.slots) - 1)
	if r.trail != nil {
		r.touchSlot(at, i == 0 || i >= r.length-1, mode)
	}
	return &r.slots[at]
}

func (r *Ring[T]) touchSlot(at int, atEnd bool, mode platform.Mode) {
	const long = 64 // an end of a longer ring has been moving one way for a while
	switch m, addr := r.memory(), r.slotsAddr+platform.Addr(at)*platform.Addr(sizeOf[T]()); {
	case m == nil:
	case atEnd && r.length > long:
		m.Stream(addr, sizeOf[T](), mode)
	default:
		m.Touch(addr, sizeOf[T](), mode)
	}
}

// At returns an item, for reading.
func (r *Ring[T]) At(i int) *T { return r.slot(i, platform.Read) }

// Edit returns an item, for writing.
func (r *Ring[T]) Edit(a *Access, i int) *T {
	item := r.slot(i, platform.Write)
	if a.Ledger != nil {
		r.note(a, ringChange[T]{*item, i, overwritten})
	}
	return item
}

// Insert puts an item before the one at an index, which may be Len.
func (r *Ring[T]) Insert(a *Access, i int, item T) {
	if r.open(i); a.Ledger != nil {
		r.note(a, ringChange[T]{index: i, op: inserted})
	}
	*r.slot(i, platform.Write) = item
}

// Remove takes an item out.
func (r *Ring[T]) Remove(a *Access, i int) T {
	item := *r.At(i)
	if r.close(i); a.Ledger != nil {
		r.note(a, ringChange[T]{item, i, removed})
	}
	return item
}

func (r *Ring[T]) note(a *Access, change ringChange[T]) {
	r.log.push(change)
	a.Ledger.note(r)
	if m := r.memory(); m != nil {
		m.Log(change.bytes())
	}
}

func (c *ringChange[T]) bytes() units.Bytes {
	if c.op == inserted {
		return 0
	}
	return sizeOf[T]()
}

// open makes a gap at an index, by moving the shorter side.
func (r *Ring[T]) open(i int) {
	if r.length == len(r.slots) {
		r.grow()
	}
	if r.length++; i < r.length/2 {
		r.head--
		for j := range i {
			*r.slot(j, platform.Write) = *r.At(j + 1)
		}
	} else {
		for j := r.length - 1; j > i; j-- {
			*r.slot(j, platform.Write) = *r.At(j - 1)
		}
	}
	if r.trail != nil {
		r.touchHeader(platform.Write)
	}
}

func (r *Ring[T]) close(i int) {
	var zero T
	if i < r.length/2 {
		for j := i; j > 0; j-- {
			*r.slot(j, platform.Write) = *r.At(j - 1)
		}
		r.slots[r.head&(len(r.slots)-1)] = zero
		r.head++
	} else {
		for j := i; j < r.length-1; j++ {
			*r.slot(j, platform.Write) = *r.At(j + 1)
		}
		r.slots[(r.head+r.length-1)&(len(r.slots)-1)] = zero
	}
	if r.length--; r.trail != nil {
		r.touchHeader(platform.Write)
	}
}

// mostBytes keeps a loop that never stops adding from exhausting the computer's memory.
const mostBytes = 4 * units.GiB

func refuseGrowth(items int) {
	panic(Misuse(fmt.Sprintf("adds to a container that has %d items, and would need over %v; check that it does not grow without bound", items, mostBytes)))
}

func (r *Ring[T]) grow() {
	room := max(2*len(r.slots), 4)
	if units.Bytes(room)*max(sizeOf[T](), 1) > mostBytes {
		refuseGrowth(r.length)
	}
	slots, head := make([]T, room), r.head&max(len(r.slots)-1, 0)
	copy(slots[copy(slots, r.slots[head:]):], r.slots[:head])
	if m, used := r.memory(), units.Bytes(r.length)*sizeOf[T](); m != nil {
		m.Stream(r.slotsAddr, used, platform.Read)
		r.slotsAddr = m.Allocate(units.Bytes(room) * sizeOf[T]())
		m.Stream(r.slotsAddr, used, platform.Write)
	}
	r.slots, r.head = slots, 0
}

func (r *Ring[T]) undo(describe bool) (seen Change) {
	c := r.log.pop()
	if describe {
		if seen.What = fmt.Sprint([...]string{"the item inserted at ", "the item removed at ", "the item at "}[c.op], c.index); c.op != removed {
			seen.Value = reflect.ValueOf(*r.At(c.index))
		}
	}
	switch c.op {
	case inserted:
		r.close(c.index)
	case removed:
		r.open(c.index)
		fallthrough
	case overwritten:
		*r.slot(c.index, platform.Write) = c.old
	}
	if m := r.memory(); m != nil {
		m.Restore(c.bytes())
	}
	return seen
}

func (r *Ring[T]) forget() { r.log.dropFirst() }

// Item returns the type of its items, also for nil.
func (*Ring[T]) Item() reflect.Type { return reflect.TypeFor[T]() }

// Each visits the items in order.
func (r *Ring[T]) Each(visit func(item unsafe.Pointer)) {
	for i := 0; r != nil && i < r.length; i++ {
		visit(unsafe.Pointer(&r.slots[(r.head+i)&(len(r.slots)-1)]))
	}
}

// Add appends an item that has come from another process.
func (r *Ring[T]) Add(fill func(item unsafe.Pointer)) {
	var item T
	fill(unsafe.Pointer(&item))
	r.Insert(&Access{}, r.length, item)
}

// Copy is as for a [Copier].
func (r *Ring[T]) Copy(a *Access, made func(Copier), detach func(item unsafe.Pointer)) {
	c := NewRing[T](a, r.owner)
	made(c)
	r.Each(func(item unsafe.Pointer) {
		c.Insert(a, c.length, *(*T)(item))
		detach(unsafe.Pointer(c.At(c.length - 1)))
	})
}
