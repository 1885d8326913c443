package platform

import (
	"runtime"
	"unsafe"

	"golang.org/x/sys/unix"
)

// CPUs returns the system's numbers of the hardware threads that this program may use, or nil if threads cannot be tied to them.
func CPUs() (cpus []int) {
	var set unix.CPUSet
	if unix.SchedGetaffinity(0, &set) != nil {
		return nil
	}
	for cpu := range 8 * int(unsafe.Sizeof(set)) {
		if set.IsSet(cpu) {
			cpus = append(cpus, cpu)
		}
	}
	return cpus
}

// TieTo keeps the calling goroutine on one hardware thread, if that is allowed, until it calls release.
func TieTo(cpu int) (release func()) {
	var before, only unix.CPUSet
	runtime.LockOSThread()
	if only.Set(cpu); unix.SchedGetaffinity(0, &before) != nil || !before.IsSet(cpu) || unix.SchedSetaffinity(0, &only) != nil {
		return runtime.UnlockOSThread
	}
	return func() {
		if unix.SchedSetaffinity(0, &before) == nil { // or else the thread ends with the goroutine
			runtime.UnlockOSThread()
		}
	}
}
