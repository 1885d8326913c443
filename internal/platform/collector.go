package platform

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// collector counts the native runs under way.
var collector struct {
	sync.Mutex
	runs, usualPercent int
}

// CalmCollector collects garbage now, and then makes collections rare until the
// function returned is called. One that began in a short run would find no idle core
// to finish on, slow the threads with write barriers, and pull their data into the
// wrong cache. Engines make no garbage, so this costs memory only if a handler does.
func CalmCollector() (resume func()) {
	collector.Lock()
	defer collector.Unlock()
	runtime.GC()
	if collector.runs++; collector.runs == 1 {
		collector.usualPercent = debug.SetGCPercent(calmPercent())
	}
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if collector.runs--; collector.runs == 0 {
			debug.SetGCPercent(collector.usualPercent)
		}
	}
}

// calmPercent lets the heap grow by 32 MiB, or to twice its size if that is more.
func calmPercent() int {
	const garbage, smallestHeap = 32 << 20, 4 << 20 // the latter is the runtime's
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	return int(max(100*garbage/max(live[0].Value.Uint64(), smallestHeap), 100))
}
