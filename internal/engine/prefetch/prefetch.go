//go:build amd64 || arm64

package prefetch

import "unsafe"

//go:noescape
func line(p unsafe.Pointer)

// Line starts fetching the cache line at p, which may be nil. For nil it fetches the
// stack instead: an address that is not mapped costs a walk of the page tables every time.
func Line[T any](p *T) { line(unsafe.Pointer(p)) }

//go:noescape
func lines(a, b, c, d unsafe.Pointer)

// Lines is Line for four at the price of one call.
func Lines[A, B, C, D any](a *A, b *B, c *C, d *D) {
	lines(unsafe.Pointer(a), unsafe.Pointer(b), unsafe.Pointer(c), unsafe.Pointer(d))
}

//go:noescape
func span(from, size uintptr)

// Fetch is Line for all of a span.
func (s Span) Fetch() { span(s.from, s.size) }
