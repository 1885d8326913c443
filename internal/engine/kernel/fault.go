package kernel

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/twemu/twemu/internal/engine/event"
)

// ClearFault forgets a handler's panic, which the engine has recovered from.
func (pt *Partition[S, M]) ClearFault() { pt.inHandler = false }

// failOnPanic, deferred, turns a handler's panic into the run's error.
func (pt *Partition[S, M]) failOnPanic() {
	if pt.inHandler {
		f := pt.Frame
		pt.Proc.Fail(fmt.Errorf("LP %d, at time %v, %s", f.LP, f.Key.Time, describePanic(recover())))
	}
}

// describePanic must be called by the deferred function that recovered r, while
// the model's frames are still on the stack.
func describePanic(r any) string {
	if misuse, ok := r.(event.Misuse); ok {
		return string(misuse) + modelStack()
	}
	return fmt.Sprintf("panics: %v%s", r, modelStack())
}

// modelStack lists the frames between the panic and the engine.
func modelStack() string {
	const ours = "github.com/twemu/twemu/"
	var (
		text     strings.Builder
		counters [64]uintptr
		panicked bool
	)
	frames := runtime.CallersFrames(counters[:runtime.Callers(0, counters[:])])
	for frame, more := frames.Next(); more; frame, more = frames.Next() {
		switch name := frame.Function; {
		case name == "runtime.gopanic":
			panicked = true
		case !panicked || strings.HasPrefix(name, "runtime.") || strings.HasPrefix(name, ours+"sim.") || strings.HasPrefix(name, ours+"internal/engine/event.") || strings.HasPrefix(name, ours+"internal/engine/containers."):
		case strings.HasPrefix(name, ours+"internal/engine/kernel."):
			return text.String()
		default:
			fmt.Fprintf(&text, "\n    %s\n        %s:%d", name, frame.File, frame.Line)
		}
	}
	return text.String()
}
