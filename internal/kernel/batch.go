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
func Batch(p *platform.Proc, setting units.OrAuto[int], pending int) (events int, patience units.Duration) {
	const share, longest = 16, 128
	if !setting.Auto {
		return setting.Value, platform.Never
	}
	return min(pending/share+1, longest), p.Estimate(units.Work{Time: 10 * units.Microsecond, Instructions: 4000})
}
