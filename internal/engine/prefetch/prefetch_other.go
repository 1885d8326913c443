//go:build !amd64 && !arm64

package prefetch

// Line does nothing on this architecture.
func Line[T any](*T) {}

// Lines does nothing either.
func Lines[A, B, C, D any](*A, *B, *C, *D) {}

// Fetch does nothing either.
func (Span) Fetch() {}
