package copyable

import (
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// of returns the data of a span that is no container. A slice begins as a string does.
func (s *span) of(value unsafe.Pointer) string {
	if s.kind != plain {
		return *(*string)(unsafe.Add(value, s.offset))
	}
	return unsafe.String((*byte)(unsafe.Add(value, s.offset)), s.size)
}

func (s *span) pointerIn(value unsafe.Pointer) reflect.Value {
	return reflect.NewAt(s.pointer, unsafe.Add(value, s.offset)).Elem()
}

// Equal reports whether a and b hold the same bits, apart from their containers. Unlike
// ==, it tells 0 from -0 and finds a NaN equal to itself, as a handler might.
func (l Layout[T]) Equal(a, b *T) bool { return l.equal(unsafe.Pointer(a), unsafe.Pointer(b)) }

func (s *Shape) equal(a, b unsafe.Pointer) bool {
	for i := range s.spans {
		if span := &s.spans[i]; span.kind != growing && span.of(a) != span.of(b) {
			return false
		}
	}
	return true
}

// Hash folds the bits of value, and of all in its containers, into hash.
func (l Layout[T]) Hash(hash uint64, value *T) uint64 {
	return l.hash(hash, unsafe.Pointer(value), nil)
}

// hash is given the containers that it is within, since one may hold itself.
func (s *Shape) hash(hash uint64, value unsafe.Pointer, within map[container]bool) uint64 {
	const fnvPrime = 0x100000001b3
	for i := range s.spans {
		if span := &s.spans[i]; span.kind == growing {
			hash = s.hashContainer(hash, span.pointerIn(value), within)
		} else {
			for _, b := range []byte(span.of(value)) {
				hash = (hash ^ uint64(b)) * fnvPrime
			}
		}
		hash = event.Mix(hash)
	}
	return hash
}

func (s *Shape) hashContainer(hash uint64, pointer reflect.Value, within map[container]bool) uint64 {
	if pointer.IsNil() {
		return hash
	}
	c := pointer.Interface().(container)
	item := s.items[c.Item()]
	if item == nil || within[c] {
		return hash
	}
	if item.Grows {
		if within == nil {
			within = map[container]bool{}
		}
		within[c] = true
		defer delete(within, c)
	}
	c.Each(func(value unsafe.Pointer) { hash = item.hash(hash+event.Golden, value, within) })
	return hash
}

// Carried returns the length of the strings and slices in a message.
func (l Layout[T]) Carried(message *T) units.Bytes { return l.carried(unsafe.Pointer(message)) }

func (s *Shape) carried(message unsafe.Pointer) (length units.Bytes) {
	for i := range s.spans {
		if span := &s.spans[i]; span.kind != plain {
			length += units.Bytes(len(span.of(message)))
		}
	}
	return length
}

// Clip takes the spare capacity off the slices of a message, so that appending to one copies it.
func (l Layout[T]) Clip(message *T) { l.clip(unsafe.Pointer(message)) }

func (s *Shape) clip(message unsafe.Pointer) {
	for i := range s.spans {
		if span := &s.spans[i]; span.kind == bytes {
			slice := (*[]byte)(unsafe.Add(message, span.offset))
			*slice = (*slice)[:len(*slice):len(*slice)]
		}
	}
}
