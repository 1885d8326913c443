//go:build amd64 || arm64

package prefetch

import "unsafe"

//go:noescape
func line(p unsafe.Pointer)

// Line starts fetching the cache line at p, which may be nil.
func Line[T any](p *T) { line(unsafe.Pointer(p)) }
