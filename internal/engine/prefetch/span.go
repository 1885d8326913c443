package prefetch

import "unsafe"

// Span is some bytes that are worth fetching. It keeps nothing alive, and does no harm if they have moved.
type Span struct{ from, size uintptr }

// Of returns the span of a value.
func Of[T any](value *T) Span { return Span{uintptr(unsafe.Pointer(value)), unsafe.Sizeof(*value)} }

// Items returns that of a slice.
func Items[T any](items []T) Span {
	return Span{uintptr(unsafe.Pointer(unsafe.SliceData(items))), uintptr(len(items)) * unsafe.Sizeof(*new(T))}
}

// Stack returns that of the calls under way, and of some that they will make.
func Stack() Span {
	const below, above = 512, 1536
	var here byte
	return Span{uintptr(unsafe.Pointer(&here)) - below, below + above}
}

// Size returns its bytes.
func (s Span) Size() int { return int(s.size) }
