package calibrate

import (
	"slices"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"
)

// gaps is what a thread missed in a stretch of doing nothing but read the clock.
type gaps struct {
	count int
	lost  units.Duration
}

const watchedStretch = 10 * units.Millisecond

// watchClock is the benchmark of one more stretch.
func (s *session) watchClock() (units.Duration, error) {
	var g gaps
	shortest := 2*units.Microsecond + 2*clock.Resolution()
	began := clock.Now()
	for before := began; before-began < watchedStretch; {
		now := clock.Now()
		if now-before > shortest {
			g.count, g.lost = g.count+1, g.lost+now-before
		}
		before = now
	}
	s.gaps = append(s.gaps, g)
	return watchedStretch, nil
}

// usualInterruptions goes by the better half of the stretches. In the others the thread may
// have lost its core to another program, and a run that this happens to is not the fastest.
func usualInterruptions(stretches []gaps) (i platform.Interruptions) {
	slices.SortFunc(stretches, func(a, b gaps) int { return int(a.lost - b.lost) })
	var counts, lost []float64
	for _, g := range stretches[:(len(stretches)+1)/2] {
		counts, lost = append(counts, float64(g.count)), append(lost, float64(g.lost))
	}
	if count, total := stats.Mean(counts), stats.Mean(lost); count > 0 && total < float64(watchedStretch)/2 {
		i.Every = units.Duration(round((float64(watchedStretch)-total)/count, float64(10*units.Microsecond)))
		i.Length = units.Duration(round(total/count, float64(100*units.Nanosecond)))
	}
	return i
}

// uninterrupted returns the part of a long time that the thread really ran for.
func (h *host) uninterrupted(d units.Duration) units.Duration {
	i := h.Interruptions
	return d - units.Duration(float64(d)*float64(i.Length)/float64(max(i.Every+i.Length, 1)))
}
