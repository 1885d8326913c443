package platform

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// codec turns items of mail into bytes, for another process of the same program. An item
// may hold strings, and slices whose elements hold neither. It is sent as it lies in memory.
type codec struct {
	size  int
	plain []extent // what is no reference
	refs  []reference
}

type extent struct{ from, to int }

type reference struct {
	offset, element int // a string's element has size 1
	isSlice         bool
}

// briefSize is the part of an item that is sent if it is Brief.
const briefSize = 64

func newCodec(t reflect.Type) *codec {
	c := &codec{size: int(t.Size())}
	c.find(t, 0)
	from := 0
	for _, r := range c.refs {
		c.plain = append(c.plain, extent{from, r.offset})
		if from = r.offset + int(unsafe.Sizeof("")); r.isSlice {
			from = r.offset + int(unsafe.Sizeof([]byte{}))
		}
	}
	c.plain = append(c.plain, extent{from, c.size})
	return c
}

func (c *codec) find(t reflect.Type, offset int) {
	switch kind := t.Kind(); {
	case kind == reflect.Struct:
		for f := range t.Fields() {
			if f.Name != "_" || f.Type.Kind() != reflect.Pointer {
				c.find(f.Type, offset+int(f.Offset))
			}
		}
	case kind == reflect.Array:
		for i, before := 0, len(c.refs); i < t.Len() && (i == 0 || len(c.refs) > before); i++ {
			c.find(t.Elem(), offset+i*int(t.Elem().Size()))
		}
	case kind == reflect.String:
		c.refs = append(c.refs, reference{offset, 1, false})
	case kind == reflect.Slice && len(newCodec(t.Elem()).refs) == 0:
		c.refs = append(c.refs, reference{offset, int(t.Elem().Size()), true})
	case kind > reflect.Complex128:
		panic(fmt.Sprintf("a %v cannot go to another process", t))
	}
}

// encode appends an item. Of a payload that it does not carry, it appends as many zeros.
func (c *codec) encode(out []byte, item unsafe.Pointer, size Size) []byte {
	raw := unsafe.Slice((*byte)(item), c.size)
	if size.Brief && (c.size > briefSize || len(c.refs) > 0) {
		return append(append(out, 1), raw[:min(briefSize, c.plain[0].to)]...)
	}
	padding := int(size.Payload)
	for _, r := range c.refs {
		padding -= len(r.bytesOf(item))
	}
	padding = max(padding, 0)
	out = binary.AppendUvarint(out, uint64(padding)<<1)
	for _, e := range c.plain {
		out = append(out, raw[e.from:e.to]...)
	}
	for _, r := range c.refs {
		data := r.bytesOf(item)
		out = append(binary.AppendUvarint(out, uint64(len(data))), data...)
	}
	if padding > 0 {
		out = append(out, make([]byte, padding)...)
	}
	return out
}

// bytesOf relies on a slice's beginning as a string does.
func (r reference) bytesOf(item unsafe.Pointer) []byte {
	header := *(*string)(unsafe.Add(item, r.offset))
	return unsafe.Slice(unsafe.StringData(header), len(header)*r.element)
}

// decode fills a zero item, and returns the bytes that follow it.
func (c *codec) decode(in []byte, item unsafe.Pointer) []byte {
	raw := unsafe.Slice((*byte)(item), c.size)
	header, n := binary.Uvarint(in)
	if in = in[n:]; header == 1 {
		return in[copy(raw[:min(briefSize, c.plain[0].to)], in):]
	}
	for _, e := range c.plain {
		in = in[copy(raw[e.from:e.to], in):]
	}
	for _, r := range c.refs {
		length, n := binary.Uvarint(in)
		data := in[n:][:length]
		switch in = in[n+len(data):]; {
		case len(data) == 0:
		case r.isSlice:
			words := make([]uint64, (len(data)+7)/8) // aligned for any element
			own := unsafe.Slice((*byte)(unsafe.Pointer(&words[0])), len(data))
			*(*[]byte)(unsafe.Add(item, r.offset)) = slices.Clip(own[:copy(own, data)/r.element])
		default:
			*(*string)(unsafe.Add(item, r.offset)) = string(data)
		}
	}
	return in[header>>1:]
}
