package platform

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"

	"github.com/twemu/twemu/units"
)

// collector counts the runs under way that have set it.
var collector struct {
	sync.Mutex
	runs, usualPercent int
	// spare is about the most that the latest runs have allocated.
	spare units.Bytes
}

// calmGarbage is how much a native run may allocate between two collections, at least.
const calmGarbage = 32 * units.MiB

// CalmCollector collects garbage now, and then makes collections rare until the
// function returned is called. One that began in a short run would find no idle core
// to finish on, slow the threads with write barriers, and pull their data into the
// wrong cache. Engines make no garbage, so this costs memory only if a handler does.
func CalmCollector() (resume func()) {
	const leastSpare = 4 * units.MiB
	collector.Lock()
	defer collector.Unlock()
	if collector.runs++; collector.runs == 1 {
		collector.usualPercent = debug.SetGCPercent(-1)
		mapSparePages(max(collector.spare, leastSpare))
		runtime.GC()
		debug.SetGCPercent(int(100 * GarbagePerCollection() / max(liveHeap(), smallestHeap)))
	}
	before := Allocated()
	return func() {
		collector.Lock()
		defer collector.Unlock()
		collector.spare = min(max(Allocated()-before, collector.spare*15/16), calmGarbage+leastSpare)
		if collector.runs--; collector.runs == 0 {
			debug.SetGCPercent(collector.usualPercent)
		}
	}
}

// mapSparePages makes garbage whose pages the run can take over. On some virtual
// machines a fresh page costs as much as a hundred events.
func mapSparePages(size units.Bytes) {
	const chunk, page = 64 << 10, 4 << 10
	spare := make([][]byte, size/chunk)
	for i := range spare {
		spare[i] = make([]byte, chunk)
		for at := 0; at < chunk; at += page {
			spare[i][at] = 1
		}
	}
}

// smallestHeap is what the runtime takes the live heap to be, at least.
const smallestHeap = 4 * units.MiB

// GarbagePerCollection returns how far a native run lets the heap grow.
func GarbagePerCollection() units.Bytes { return max(calmGarbage, liveHeap()) }

func liveHeap() units.Bytes { return units.Bytes(metric("/gc/heap/live:bytes").Uint64()) }

// LiveHeap collects garbage, and returns what is left.
func LiveHeap() units.Bytes {
	runtime.GC()
	return liveHeap()
}

// Allocated returns all that this process has allocated so far.
func Allocated() units.Bytes { return units.Bytes(metric("/gc/heap/allocs:bytes").Uint64()) }

// CollectionTime collects garbage, and returns the processor time that took.
func CollectionTime() units.Duration {
	const name = "/cpu/classes/gc/total:cpu-seconds"
	before := metric(name).Float64()
	runtime.GC()
	return units.Duration((metric(name).Float64() - before) * float64(units.Second))
}

func metric(name string) metrics.Value {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value
}

// FrugalCollector makes collections frequent until the function returned is called, so that
// the heap of a very large emulated machine stays near what is in use.
func FrugalCollector() (resume func()) {
	const percent = 20
	collector.Lock()
	defer collector.Unlock()
	if collector.runs++; collector.runs == 1 {
		collector.usualPercent = debug.SetGCPercent(percent)
	}
	return func() {
		collector.Lock()
		defer collector.Unlock()
		if runtime.GC(); collector.runs == 1 {
			debug.SetGCPercent(collector.usualPercent)
		}
		collector.runs--
	}
}

// RoomyCollector makes collections rare while the heap is small, until the function returned is called. Many short
// emulations, each with a new machine, would otherwise spend a quarter of their time on it.
func RoomyCollector() (resume func()) {
	ballast := make([]byte, 128*units.MiB) // which counts as live, and is never touched
	return func() { runtime.KeepAlive(ballast) }
}
