//go:build linux || darwin || freebsd

package handlertime

import (
	"golang.org/x/sys/unix"

	"github.com/twemu/twemu/units"
)

// threadTime returns how long this thread has had a core.
func threadTime() (units.Duration, bool) {
	var t unix.Timespec
	err := unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &t)
	return units.Duration(t.Nano()) * units.Nanosecond, err == nil
}
