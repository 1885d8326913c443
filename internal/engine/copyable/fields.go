package copyable

import (
	"fmt"
	"reflect"
	"unsafe"
)

// Field is an integer or a boolean within a value.
type Field struct {
	// Path names it, such as "message.kind".
	Path         string
	offset, size uintptr
}

// Fields returns the first few integers and booleans of a type.
func Fields(t reflect.Type, name string) []Field { return appendFields(nil, t, 0, name) }

func appendFields(fields []Field, t reflect.Type, offset uintptr, path string) []Field {
	const most, mostOfArray = 16, 2
	switch kind := t.Kind(); {
	case len(fields) == most:
	case kind == reflect.Struct:
		for f := range t.Fields() {
			if f.Name != "_" {
				fields = appendFields(fields, f.Type, offset+f.Offset, path+"."+f.Name)
			}
		}
	case kind == reflect.Array:
		for i := range min(t.Len(), mostOfArray) {
			fields = appendFields(fields, t.Elem(), offset+uintptr(i)*t.Elem().Size(), fmt.Sprintf("%s[%d]", path, i))
		}
	case kind >= reflect.Bool && kind <= reflect.Uint64:
		fields = append(fields, Field{path, offset, t.Size()})
	}
	return fields
}

// In returns the field of a value, as an unsigned number. The zero Field is always 0.
func (f Field) In(value unsafe.Pointer) uint64 {
	switch at := unsafe.Add(value, f.offset); f.size {
	case 1:
		return uint64(*(*uint8)(at))
	case 2:
		return uint64(*(*uint16)(at))
	case 4:
		return uint64(*(*uint32)(at))
	case 8:
		return *(*uint64)(at)
	}
	return 0
}

// Piece is the unit in which [Changed] compares: a cache line of today.
const Piece = 64

// Changed appends the offset of each piece in which two values of a size differ.
func Changed(offsets []int32, a, b unsafe.Pointer, size uintptr) []int32 {
	x, y := unsafe.String((*byte)(a), size), unsafe.String((*byte)(b), size)
	for at := 0; at < len(x); at += Piece {
		if end := min(at+Piece, len(x)); x[at:end] != y[at:end] {
			offsets = append(offsets, int32(at))
		}
	}
	return offsets
}
