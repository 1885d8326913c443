package calibrate

import (
	"context"
	"slices"

	"github.com/twemu/twemu/internal/measure/hostcache"
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/units"
)

// An operating system or hypervisor may keep two threads on neighbouring cores for
// seconds, and then on distant ones, with three times the latency between them. A
// calibration describes the placement that was usual while it was made.

// usualPlacement returns a fast time of each program, among those near its median.
func usualPlacement(samples [][]float64) []units.Duration {
	best := make([]units.Duration, len(samples))
	for i, times := range samples {
		best[i] = units.Duration(stats.Usual(times))
	}
	return best
}

// ThreadBarrier returns what a barrier of two threads takes at the moment, which tells how near their cores are. It is zero if the context has ended.
func ThreadBarrier(ctx context.Context) units.Duration {
	const turns, samples = 1000, 5
	var times []float64
	for range samples {
		timing, err := repeated(turns, barriers)(ctx, platform.NewTied(2, platform.CPUs()))
		if err != nil {
			return 0
		}
		times = append(times, float64(timing.Elapsed)/turns)
	}
	return units.Duration(slices.Min(times))
}

// Conditions say how the computer differs, for the moment, from its calibration.
type Conditions struct {
	// Moved says that two threads are nearer or further than the first two processors
	// of the model, which can make a run faster or slower.
	Moved bool
	// Slowed says that a core is slowed, as by a stranger on its other hardware thread.
	Slowed bool
}

// Watch returns a check, of a few milliseconds, of this computer against its model m, for runs on so many
// threads, or processes if there are pairs of those.
func Watch(ctx context.Context, m *machine.Machine, threads int, pairs Pairs) (func() Conditions, error) {
	if clock.Resolution() > coarsestClock {
		return func() (unknown Conditions) { return unknown }, nil
	}
	cpus := CPUsOf(m)
	slowed := watchCores(min(threads, hostcache.Cores()), cpus)
	if threads == 1 {
		return func() Conditions { return Conditions{Slowed: slowed(ctx)} }, nil
	}
	meeting := exercise{Kind: "barriers", Turns: 200}
	meetings := meeting.program()
	hardware, err := m.Hardware(2)
	if err != nil {
		return nil, err
	}
	hardware.Costs.Interruptions = platform.Interruptions{}
	modelled, err := meetings(ctx, emu.New(hardware))
	return func() Conditions {
		var measured platform.Timing
		var err error
		if pairs == nil {
			measured, err = meetings(ctx, platform.NewTied(2, cpus))
		} else {
			measured.Elapsed, err = pairs.time(ctx, 1, meeting)
		}
		return Conditions{Moved: err != nil || !stats.Alike(float64(measured.Elapsed), float64(modelled.Elapsed)), Slowed: slowed(ctx)}
	}, err
}

// watchCores returns a check whether a stranger shares the core of any of so many threads.
func watchCores(threads int, cpus []int) func(context.Context) bool {
	const checks = 64
	probes, shared := make([]*sharedcore.Probe, threads), make([]bool, threads)
	for i := range probes {
		probes[i] = sharedcore.Recall()
	}
	return func(ctx context.Context) bool {
		// If it is interrupted, the caller's next run reports why.
		_, _ = platform.NewTied(threads, cpus).Run(ctx, func(*platform.Proc) {}, func(p *platform.Proc) { shared[p.ID] = probes[p.ID].IsShared(checks) })
		return slices.Contains(shared, true)
	}
}
