//go:build !amd64 && !arm64

package prefetch

// Line does nothing on this architecture.
func Line[T any](*T) {}

// Lines does nothing either.
func Lines[T any](_, _, _, _ *T) {}
