package experiment

import (
	"runtime"
	"runtime/metrics"

	"github.com/twemu/twemu/units"
)

func heapMetric(name string) units.Bytes {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return units.Bytes(sample[0].Value.Uint64())
}

func allocatedSoFar() units.Bytes { return heapMetric("/gc/heap/allocs:bytes") }

// footprint estimates the data that the model keeps outside its states: what building it
// allocated, or what is still in use if that is less. A user's model without settings
// was built before twemu saw it, and is taken to own the heap.
func (p *Plan) footprint() units.Bytes {
	const ourOwn = units.MiB
	runtime.GC()
	live := heapMetric("/gc/heap/live:bytes") - ourOwn
	if _, prebuilt := p.workload.Defaults().(*struct{}); prebuilt {
		return live
	}
	return min(p.allocated, live)
}
