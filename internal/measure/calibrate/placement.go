package calibrate

import (
	"context"
	"slices"

	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// An operating system or hypervisor may keep two threads on neighbouring cores for
// seconds, and then on distant ones, with three times the latency between them. A
// calibration describes the placement that was usual while it was made.

// tolerance is the factor within which two latencies count as the same placement.
const tolerance = 1.5

func alike(a, b float64) bool { return a < b*tolerance && b < a*tolerance }

// usualPlacement returns a fast time of each program, among those near its median.
func usualPlacement(samples [][]float64) []units.Duration {
	best := make([]units.Duration, len(samples))
	for i, times := range samples {
		typical := median(times)
		usual := slices.DeleteFunc(slices.Sorted(slices.Values(times)), func(t float64) bool { return !alike(t, typical) })
		best[i] = units.Duration(usual[len(usual)/4]) // not the least, which may straddle a move
	}
	return best
}

// Conditions say how the computer differs, for the moment, from its calibration.
type Conditions struct {
	// Moved says that two threads are nearer or further than the first two processors
	// of the model, which can make a run faster or slower.
	Moved bool
	// Slowed says that a core is slowed, as by a stranger on its other hardware thread.
	Slowed bool
}

// Watch returns a check, of a few milliseconds, of this computer against its model m.
func Watch(ctx context.Context, m *machine.Machine) (func() Conditions, error) {
	const slowed = 1.2
	if clock.Resolution() > coarsestClock {
		return func() (unknown Conditions) { return unknown }, nil
	}
	meetings := repeated(200, barriers)
	hardware, err := m.Hardware(2)
	if err != nil {
		return nil, err
	}
	modelled, err := meetings(ctx, emu.New(hardware))
	fastest := platform.Never
	return func() Conditions {
		measured, err := meetings(ctx, platform.NewNative(2))
		speeds := coreTimes(ctx)
		fastest = min(fastest, speeds[0], speeds[1])
		return Conditions{
			Moved:  err != nil || !alike(float64(measured.Elapsed), float64(modelled.Elapsed)),
			Slowed: float64(max(speeds[0], speeds[1])) >= slowed*float64(fastest),
		}
	}, err
}

// coreTimes returns what two threads each take to cycle events through a queue. Plain
// arithmetic does not feel what slows an engine down.
func coreTimes(ctx context.Context) (times [2]units.Duration) {
	const samples, turns, pending = 5, 2000, 256
	// An interrupted run leaves zeros, and the caller's next run reports why.
	_, _ = platform.NewNative(2).Run(ctx, func(*platform.Proc) {}, func(p *platform.Proc) {
		queue, events, random := eventq.New[struct{}]("calendar", p), make([]eventq.Event[struct{}], pending), sim.NewStream(1)
		for i := range events {
			events[i].Key.Time = random.Delay(1)
			queue.Push(&events[i])
		}
		var took [samples]float64
		for sample := range took {
			began := p.Now()
			for range turns {
				e := queue.Min()
				queue.Pop()
				e.Key.Time += random.Delay(1)
				queue.Push(e)
			}
			took[sample] = float64(p.Now() - began)
		}
		times[p.ID] = units.Duration(median(took[:]))
	})
	return times
}
