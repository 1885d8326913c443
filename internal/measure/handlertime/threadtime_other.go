//go:build !(linux || darwin || freebsd)

package handlertime

import "github.com/twemu/twemu/units"

// threadTime is not known finely enough here.
func threadTime() (units.Duration, bool) { return 0, false }
