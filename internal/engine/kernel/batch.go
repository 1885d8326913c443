package kernel

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Batch returns how many events a processor handles between looks at its mail,
// and after how much work it looks regardless.
//
// Left on auto, a batch is a small share of the pending events, so that it spans
// little simulated time, and ends once its work dwarfs the cost of looking.
func Batch(p *platform.Proc, setting units.OrAuto[int], pending int) (events int, workLimit units.Duration) {
	const share, shareInPackets, longest, longestOnNetwork = 16, 8, 128, 12
	if !setting.Auto {
		return setting.Value, platform.Never
	}
	if !p.Packs() {
		// A longer batch saves no packet there, and each hop of a GVT token waits for a look.
		pending = min(pending, longestOnNetwork*share-1)
	} else if !p.SharesMemory() { // a packet costs more than a lock
		pending *= share / shareInPackets
	}
	return min(pending/share+1, longest), p.Estimate(units.Work{Time: 10 * units.Microsecond, Instructions: 4000})
}

// UsualBatch returns how long a batch of light events is.
func UsualBatch(p *platform.Proc, setting units.OrAuto[int], pending int) int {
	events, workLimit := Batch(p, setting, pending)
	light := p.Estimate(units.Work{Instructions: platform.Ops[platform.OpHandle].Instructions})
	return int(min(units.Duration(events), workLimit/max(light, 1)+1))
}
