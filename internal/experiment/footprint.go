package experiment

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// footprint estimates the data that the model keeps outside its states: what building it
// allocated, or what is still in use if that is less. A user's model without settings
// was built before twemu saw it, and is taken to own the heap.
func (p *Plan) footprint() units.Bytes {
	const ourOwn = units.MiB
	live := platform.LiveHeap() - ourOwn
	if _, prebuilt := p.workload.Defaults().(*struct{}); prebuilt {
		return live
	}
	return min(p.allocated, live)
}
