// Package copyable handles values that are saved by copying them: it checks that a
// type is one, and compares and hashes such values without seeing their padding.
package copyable

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/event"
)

// Layout lists where the data of a T lies.
type Layout[T any] struct {
	spans []span
}

type span struct {
	offset, size uintptr
	isString     bool
}

// LayoutOf returns the layout of T, or names the first part of it that a copy would share.
func LayoutOf[T any](name string) (Layout[T], error) {
	var l Layout[T]
	err := l.add(reflect.TypeFor[T](), 0, name)
	return l, err
}

func (l *Layout[T]) add(t reflect.Type, offset uintptr, path string) error {
	switch kind := t.Kind(); {
	case kind == reflect.Struct:
		for i := range t.NumField() {
			if f := t.Field(i); f.Name != "_" {
				if err := l.add(f.Type, offset+f.Offset, path+"."+f.Name); err != nil {
					return err
				}
			}
		}
	case kind == reflect.Array:
		path += "[]"
		for i := range uintptr(t.Len()) {
			if err := l.add(t.Elem(), offset+i*t.Elem().Size(), path); err != nil {
				return err
			}
		}
	case kind == reflect.String:
		l.spans = append(l.spans, span{offset: offset, isString: true})
	case kind >= reflect.Bool && kind <= reflect.Complex128:
		if last := len(l.spans) - 1; last >= 0 && !l.spans[last].isString && l.spans[last].offset+l.spans[last].size == offset {
			l.spans[last].size += t.Size()
		} else {
			l.spans = append(l.spans, span{offset: offset, size: t.Size()})
		}
	default:
		return fmt.Errorf("%s is a %s (%s), which copying does not save", path, kind, t)
	}
	return nil
}

func (s span) of(value unsafe.Pointer) string {
	if s.isString {
		return *(*string)(unsafe.Add(value, s.offset))
	}
	return unsafe.String((*byte)(unsafe.Add(value, s.offset)), s.size)
}

// Equal reports whether a and b hold the same bits. Unlike ==, it tells 0 from
// -0 and finds a NaN equal to itself, as a handler might.
func (l Layout[T]) Equal(a, b *T) bool {
	for _, s := range l.spans {
		if s.of(unsafe.Pointer(a)) != s.of(unsafe.Pointer(b)) {
			return false
		}
	}
	return true
}

// Hash folds the bits of value into hash.
func (l Layout[T]) Hash(hash uint64, value *T) uint64 {
	const fnvPrime = 0x100000001b3
	for _, s := range l.spans {
		for _, b := range []byte(s.of(unsafe.Pointer(value))) {
			hash = (hash ^ uint64(b)) * fnvPrime
		}
		hash = event.Mix(hash)
	}
	return hash
}
