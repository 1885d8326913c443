package copyable

import (
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
	"github.com/twemu/twemu/units"
)

// Detach gives a copied value containers of its own, and returns about how large those are.
// What were two names for one container remain so.
func (l Layout[T]) Detach(value *T, a *containers.Access) units.Bytes {
	d := detacher{access: a}
	d.detach(l.Shape, unsafe.Pointer(value))
	return d.bytes
}

type detacher struct {
	access *containers.Access
	copies map[container]containers.Copier
	bytes  units.Bytes
}

func (d *detacher) detach(s *Shape, value unsafe.Pointer) {
	const perContainer, perItem = 256, 32 // with the time that making them takes
	for i := 0; s.Grows && i < len(s.spans); i++ {
		if s.spans[i].kind != growing {
			continue
		}
		pointer := s.spans[i].pointerIn(value)
		if pointer.IsNil() {
			continue
		}
		original := pointer.Interface().(container)
		if d.copies == nil {
			d.copies = map[container]containers.Copier{}
		}
		if d.copies[original] == nil {
			shape, size := s.items[original.Item()], units.Bytes(original.Item().Size())
			d.bytes += perContainer
			original.Copy(d.access, func(made containers.Copier) { d.copies[original] = made }, func(item unsafe.Pointer) {
				d.bytes += size + perItem
				d.detach(shape, item)
			})
		}
		pointer.Set(reflect.ValueOf(d.copies[original]))
	}
}
