package clock

import (
	"syscall"
	"unsafe"

	"github.com/twemu/twemu/units"
)

// Go's own clock advances here only with the timer interrupt, up to 15.6 ms apart.
// The performance counter usually ticks every 100 ns. Neither call can fail on a
// Windows that Go supports.
var (
	kernel32     = syscall.NewLazyDLL("kernel32.dll")
	queryCounter = kernel32.NewProc("QueryPerformanceCounter").Addr()
	counterTick  = tickOf(query(kernel32.NewProc("QueryPerformanceFrequency").Addr()))
	origin       = query(queryCounter)
)

func read() units.Duration { return counterTick.times(query(queryCounter) - origin) }

// query uses SyscallN because LazyProc.Call would allocate the result on the heap.
func query(function uintptr) (result uint64) {
	_, _, _ = syscall.SyscallN(function, uintptr(unsafe.Pointer(&result)))
	return result
}
