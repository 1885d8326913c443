//go:build !windows

package clock

import (
	"time"

	"github.com/twemu/twemu/units"
)

var origin = time.Now()

// read uses time.Since, which reads one clock where time.Now reads two.
func read() units.Duration { return units.Duration(time.Since(origin)) * units.Nanosecond }
