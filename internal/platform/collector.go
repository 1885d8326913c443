package platform

import (
	"runtime"
	"runtime/debug"
	"sync"
)

// collector counts the native runs under way.
var collector struct {
	sync.Mutex
	runs, usualPercent int
}

// calmCollector collects garbage now, and then makes collections rare until the
// function returned is called. One that began in a short run would find no idle core
// to finish on, slow the threads with write barriers, and pull their data into the
// wrong cache. Engines make no garbage, so this costs memory only if a handler does.
func calmCollector() (resume func()) {
	const calmPercent = 800
	collector.Lock()
	defer collector.Unlock()
	if collector.runs++; collector.runs == 1 {
		collector.usualPercent = debug.SetGCPercent(calmPercent)
	}
	runtime.GC()
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if collector.runs--; collector.runs == 0 {
			debug.SetGCPercent(collector.usualPercent)
		}
	}
}
