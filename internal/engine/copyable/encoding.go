package copyable

import (
	"encoding/binary"
	"reflect"
	"slices"
	"unsafe"

	"github.com/twemu/twemu/internal/engine/containers"
)

// Encode appends a value with all in its containers, for another process of the same program.
func (l Layout[T]) Encode(out []byte, value *T) []byte {
	return l.encode(out, unsafe.Pointer(value), nil)
}

func appendText(out []byte, text string) []byte {
	return append(binary.AppendUvarint(out, uint64(len(text))), text...)
}

func takeText(in []byte) (text, rest []byte) {
	length, n := binary.Uvarint(in)
	return in[n:][:length], in[n:][length:]
}

func (s *Shape) encode(out []byte, value unsafe.Pointer, within []container) []byte {
	for i := range s.spans {
		switch span := &s.spans[i]; span.kind {
		case plain:
			out = append(out, span.of(value)...)
		case text, bytes:
			out = appendText(out, span.of(value))
		case growing:
			out = append(s.encodeItems(out, span.pointerIn(value), within), 0)
		}
	}
	return out
}

// encodeItems puts a 1 before each item. As in the hash, a container within itself is empty.
func (s *Shape) encodeItems(out []byte, pointer reflect.Value, within []container) []byte {
	if pointer.IsNil() || slices.Contains(within, pointer.Interface().(container)) {
		return out
	}
	c := pointer.Interface().(container)
	c.Each(func(item unsafe.Pointer) {
		if out = append(out, 1); pointer.Kind() == reflect.Interface {
			out = appendText(out, containers.BoxName(c.(containers.Boxed)))
		}
		out = s.items[c.Item()].encode(out, item, append(within, c))
	})
	return out
}

// Decode fills a zero value, and returns the bytes that follow it.
func (l Layout[T]) Decode(in []byte, value *T) []byte { return l.decode(in, unsafe.Pointer(value)) }

func (s *Shape) decode(in []byte, value unsafe.Pointer) []byte {
	for i := range s.spans {
		var data []byte
		switch span, at := &s.spans[i], unsafe.Add(value, s.spans[i].offset); span.kind {
		case plain:
			in = in[copy(unsafe.Slice((*byte)(at), span.size), in):]
		case text:
			data, in = takeText(in)
			*(*string)(at) = string(data)
		case bytes:
			data, in = takeText(in)
			*(*[]byte)(at) = append([]byte(nil), data...)
		case growing:
			in = s.decodeItems(in, span.pointerIn(value))
		}
	}
	return in
}

func (s *Shape) decodeItems(in []byte, pointer reflect.Value) []byte {
	for in[0] == 1 {
		if in = in[1:]; pointer.Kind() == reflect.Interface {
			var name []byte
			name, in = takeText(in)
			box := containers.EmptyBox(string(name))
			pointer.Set(reflect.ValueOf(box))
			_ = s.addItem(box.Item(), "", false) // the sender has checked it
		} else if pointer.IsNil() {
			pointer.Set(reflect.New(pointer.Type().Elem()))
		}
		c := pointer.Interface().(container)
		c.Add(func(item unsafe.Pointer) { in = s.items[c.Item()].decode(in, item) })
	}
	return in[1:]
}
