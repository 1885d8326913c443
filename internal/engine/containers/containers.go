// Package containers holds the state of an LP that grows. The state itself has only a
// pointer, and is saved by copying as ever. A container logs what an event overwrites in
// it, and the LP's [Ledger] takes those changes back once the state has been restored.
package containers

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Misuse is the panic with which a handler's wrong call is reported.
type Misuse string

// Access is what a handler needs to change a container.
type Access struct {
	// Ledger is nil if nothing will be undone.
	Ledger *Ledger
	// Trail is nil unless someone follows the memory that containers use.
	Trail *Trail
}

// Trail leads from containers to the memory that they are charged to, while there is one.
type Trail struct{ Memory Memory }

// Memory gives containers addresses, and sees what they do there.
type Memory interface {
	Allocate(size units.Bytes) platform.Addr
	Touch(addr platform.Addr, size units.Bytes, mode platform.Mode)
	// Stream is Touch for the next of a run of neighbours, which a core may fetch ahead.
	Stream(addr platform.Addr, size units.Bytes, mode platform.Mode)
	// Log is called for each change that is logged, and Restore for each that is taken back.
	Log(size units.Bytes)
	Restore(size units.Bytes)
}

// Copier is a container that can be copied into another run.
type Copier interface {
	// Copy makes one with the same owner and items, and only reads the original. It gives the copy to
	// made while that is empty, and then each of its items to detach. The access must have no ledger.
	Copy(a *Access, made func(Copier), detach func(item unsafe.Pointer))
}

// header is what every container begins with.
type header struct {
	trail *Trail
	addr  platform.Addr
	owner int32
}

const headerSize = 32

func newHeader(a *Access, lp int32, size units.Bytes) header {
	h := header{trail: a.Trail, owner: lp}
	if m := h.memory(); m != nil {
		h.addr = m.Allocate(size)
	}
	return h
}

func (h *header) memory() Memory {
	if h.trail == nil {
		return nil
	}
	return h.trail.Memory
}

// CheckOwner refuses a change by another LP than the one that made the container.
func (h *header) CheckOwner(lp int32) {
	if h.owner != lp {
		h.refuse()
	}
}

func (h *header) refuse() {
	panic(Misuse(fmt.Sprintf("changes a container of LP %d: keep each in the state of one LP, and not in a variable that LPs share", h.owner)))
}

// Change is something that an event did to a container, as seen when it is taken back.
type Change struct {
	// What names it, such as "the item inserted at 3".
	What string
	// Value is what the event left there, if anything.
	Value reflect.Value
}
