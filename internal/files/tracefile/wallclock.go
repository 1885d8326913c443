package tracefile

import (
	"encoding/binary"
	"math"

	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// WallClock is what the wall-clock times of a ROSS trace tell of its events. ROSS writes one after each
// handler, from a counter that began when the computer did. As a 32-bit number that advances in ticks which
// may be far longer than an event. An event is then hit in proportion to its length, as by a profiler.
type WallClock struct {
	// Length is from the first event to the last, and Tick the resolution, in the trace's own seconds.
	Length, Tick float64
	// SinceBoot says that the times are too large to have begun with the run.
	SinceBoot bool
	// Problem says why the times tell nothing, if that is so.
	Problem string
	// Single is the part of the time that is in events long enough to be timed one by one.
	Single float64

	shares []float32 // of the length, by event
}

// WallClock returns nil for a trace that has no such times.
func (t *Trace) WallClock() *WallClock { return t.clock }

func readWallClock(data []byte, records []rossRecord, events []traced, lps int) *WallClock {
	const field, fewestTicks, soonestAfterBoot = 16, 20, 10
	at := func(e int) float32 {
		return math.Float32frombits(binary.LittleEndian.Uint32(data[records[e].offset+field:]))
	}
	first, last := at(0), at(len(records)-1)
	c := &WallClock{Length: float64(last - first), Tick: float64(spacing32(sim.Time(last))), SinceBoot: first > soonestAfterBoot}
	intervals := make([]float32, len(records))
	for e := 1; e < len(records); e++ {
		if intervals[e] = at(e) - at(e-1); !(intervals[e] >= 0) || events[e].time < events[e-1].time {
			c.Problem = "it is not of a sequential run, so its wall-clock times include waiting"
			return c
		}
	}
	if !(c.Length >= fewestTicks*c.Tick && first >= 0 && last <= math.MaxFloat32) {
		c.Problem = "its 32-bit wall-clock times are too coarse for so short a run"
		return c
	}
	c.share(intervals, events, lps)
	return c
}

// share keeps an interval of two ticks or more, which no shorter event than a tick can show. The others
// are pooled: by LP as far as the ticks tell LPs apart, and by stretches of the run.
func (c *WallClock) share(intervals []float32, events []traced, lps int) {
	const ticksPerStretch = 50
	isSingle := func(e int) bool { return float64(intervals[e]) > 1.5*c.Tick }
	ticks, counts, left := make([]float64, lps), make([]float64, lps), 0.0
	for e, interval := range intervals {
		if lp := events[e].lp; !isSingle(e) {
			ticks[lp], counts[lp] = ticks[lp]+float64(interval)/c.Tick, counts[lp]+1
			left += float64(interval)
		}
	}
	rates := shrunkRates(ticks, counts)
	c.shares = make([]float32, len(intervals))
	for from := 0; from < len(intervals); {
		var seen, expected float64
		to := from
		for ; to < len(intervals) && min(seen, left-seen) < ticksPerStretch*c.Tick; to++ {
			if !isSingle(to) {
				seen, expected = seen+float64(intervals[to]), expected+rates[events[to].lp]
			}
		}
		for left -= seen; from < to; from++ {
			if isSingle(from) {
				c.shares[from] = intervals[from] / float32(c.Length)
				c.Single += float64(c.shares[from])
			} else if expected > 0 {
				c.shares[from] = float32(rates[events[from].lp] * seen / expected / c.Length)
			}
		}
	}
}

// shrunkRates returns each LP's ticks per event, over the mean. Each is drawn towards 1 by as much as
// chance explains of their spread, if the ticks fall as a Poisson process would.
func shrunkRates(ticks, counts []float64) []float64 {
	var allTicks, allCounts, excess, squares float64
	for lp := range ticks {
		allTicks, allCounts = allTicks+ticks[lp], allCounts+counts[lp]
	}
	expected := func(lp int) float64 { return counts[lp] * allTicks / max(allCounts, 1) }
	for lp := range ticks {
		e := expected(lp)
		excess, squares = excess+(ticks[lp]-e)*(ticks[lp]-e)-ticks[lp], squares+e*e
	}
	const standardErrors = 3
	noise := standardErrors * math.Sqrt(2*squares)
	rates := make([]float64, len(ticks))
	for lp := range rates {
		if rates[lp] = 1; excess > noise {
			prior := squares / excess
			rates[lp] = (ticks[lp] + prior) / (expected(lp) + prior)
		}
	}
	return rates
}

// Len returns the number of events.
func (t *Trace) Len() int { return len(t.events) }

// HasWork reports whether the file states the work of any event.
func (t *Trace) HasWork() bool { return t.work != nil }

// WithRunningTime returns the trace whose events' work is what a sequential run took, less its engine's
// part, which is alike for all. The wall clock shares it out, where it can tell.
func (t *Trace) WithRunningTime(running, engine units.Duration) *Trace {
	u, events := *t, float64(len(t.events))
	beyondEngine := func(e int) float64 {
		if t.clock == nil || t.clock.shares == nil {
			return 1
		}
		return max(float64(t.clock.shares[e])*float64(running)-float64(engine)/events, 0)
	}
	var total float64
	for e := range t.events {
		total += beyondEngine(e)
	}
	u.work = make([]sim.Work, len(t.events))
	for e := 0; running > engine && total > 0 && e < len(u.work); e++ {
		u.work[e].Time = min(units.Duration(beyondEngine(e)/total*float64(running-engine)), eventwork.MostWork.Time)
	}
	return &u
}
