//go:build !linux

package platform

// CPUs returns nil, since threads are not tied to hardware threads here.
func CPUs() []int { return nil }

// TieTo does nothing.
func TieTo(int) (release func()) { return func() {} }
