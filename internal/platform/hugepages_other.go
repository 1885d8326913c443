//go:build !linux

package platform

import "github.com/twemu/twemu/units"

// PreferHugePages does nothing on this system.
func PreferHugePages(units.Bytes) {}
