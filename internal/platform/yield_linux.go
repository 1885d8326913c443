package platform

import "syscall"

// yieldCore lets another thread have this core. Go's own yield does not: it only
// switches goroutines.
func yieldCore() {
	_, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) // cannot fail
}
