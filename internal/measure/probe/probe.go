// Package probe measures an emulated machine as a program on it would: by timing
// small programs. It is told where to aim, and what a first-level hit takes,
// since that is part of every instruction count. All else comes from the clock.
package probe

import (
	"context"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/machine/parts"
	"github.com/twemu/twemu/units"
)

// Run returns the latencies of m in seconds, and its bandwidths in bytes per second.
func Run(ctx context.Context, m *machine.Machine) ([]emu.Figure, error) {
	return RunOn(ctx, m, All(m))
}

// All returns how many processors of m can take part.
func All(m *machine.Machine) int { return m.Processors }

func (b *bench) procs() int { return All(b.machine) }

// RunOn is Run with only so many processors in the barrier and the allreduce.
func RunOn(ctx context.Context, m *machine.Machine, procs int) ([]emu.Figure, error) {
	whole, err := m.Hardware(procs)
	if err != nil {
		return nil, err
	}
	b := &bench{ctx: ctx, machine: m, Layout: m.Layout()}
	for i := range b.Neighbours {
		b.Neighbours[i].Proc = min(b.Neighbours[i].Proc, b.procs()-1)
	}
	b.measureCaches()
	b.measureBandwidth()
	switch {
	case len(b.Neighbours) == 0:
	case whole.Network == nil:
		b.measureSharing()
	default:
		b.measureNetwork()
	}
	b.reportTime("barrier", b.reduction(procs, 0))
	b.reportTime("allreduce", b.reduction(procs, word))
	if b.err != nil {
		return nil, b.err
	}
	return b.figures, nil
}

// bench runs programs and gathers their results. After an error it runs no more.
type bench struct {
	machine.Layout
	ctx     context.Context
	machine *machine.Machine
	figures []emu.Figure
	err     error
}

// A program makes its shared objects, and returns what each processor runs.
type program func(m *platform.Machine) (body func(*platform.Proc))

// run runs a program on cold hardware, and returns how long the last processor took.
func (b *bench) run(procs int, build program) units.Duration {
	if b.err == nil {
		b.err = context.Cause(b.ctx)
	}
	if b.err != nil {
		return 0
	}
	hardware, err := b.machine.Hardware(procs)
	if err != nil {
		b.err = err
		return 0
	}
	m := emu.New(hardware)
	timing, err := m.Run(b.ctx, func(*platform.Proc) {}, build(m))
	b.err = err
	return timing.Elapsed
}

func (b *bench) reportTime(name string, d units.Duration) {
	b.figures = append(b.figures, emu.Figure{Name: name, Value: d.Seconds(), Kind: emu.Seconds})
}

func (b *bench) reportRate(name string, moved units.Bytes, d units.Duration) {
	b.figures = append(b.figures, emu.Figure{Name: name, Value: float64(moved) / max(d, 1).Seconds(), Kind: emu.BytesPerSecond})
}

func figureName(figure string, other parts.Neighbour) string {
	return strings.TrimSuffix(figure+"_"+other.Name, "_")
}

// increment returns how much longer twice an amount takes than the amount itself. That is
// the time for the amount in a steady stream: what is paid once, such as the latency
// before the first item arrives, cancels.
func increment[T int | units.Bytes](amount T, took func(amount T) units.Duration) units.Duration {
	return took(2*amount) - took(amount)
}

// rounds is how often a step is repeated. The median leaves out the cold first time.
const rounds = 15

func timed(p *platform.Proc, step func()) units.Duration {
	start := p.Now()
	step()
	return p.Now() - start
}

// median calls measure n times, and returns the middle result.
func median(n int, measure func(i int) units.Duration) units.Duration {
	times := make([]units.Duration, n)
	for i := range times {
		times[i] = measure(i)
	}
	slices.Sort(times)
	return times[n/2]
}

// sleepUntil also lets every processor that is behind that time catch up.
func sleepUntil(p *platform.Proc, t units.Duration) {
	p.WaitUntil(t, platform.Idle, "its turn", func() bool { return false })
}

// quiet is long enough for any one step to die down, on the slowest machine allowed.
const quiet = 10 * units.Second
