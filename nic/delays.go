package nic

import (
	"fmt"

	"github.com/twemu/twemu/units"
)

// Delay is a point of [Delays].
type Delay struct {
	Size  units.Bytes    `key:"size" min:"1B" doc:"of a message"`
	Delay units.Duration `key:"delay" max:"1s" doc:"what it takes beyond latency, overheads, bandwidth and rendezvous"`
}

// Delays is what messages of some sizes lose to copying and to changes of protocol, which no straight
// line describes. It runs from zero through its points, and stays at the last.
type Delays []Delay

// Check refuses points that are out of order.
func (d Delays) Check(key string, fail func(key, problem string)) {
	for i := 1; i < len(d); i++ {
		if d[i].Size <= d[i-1].Size {
			fail(fmt.Sprintf("%s[%d].size", key, i), fmt.Sprintf("must be more than the %v before it", d[i-1].Size))
		}
	}
}

func (d Delays) at(size units.Bytes) units.Duration {
	var below Delay
	for _, above := range d {
		if size <= above.Size {
			return below.Delay + units.Duration(float64(above.Delay-below.Delay)*float64(size-below.Size)/float64(above.Size-below.Size))
		}
		below = above
	}
	return below.Delay
}
