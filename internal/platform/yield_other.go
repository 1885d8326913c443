//go:build !linux

package platform

import "runtime"

// yieldCore does the nearest thing to giving up the core that needs no cgo.
func yieldCore() { runtime.Gosched() }
