// Package emu runs processors on emulated hardware: it keeps their clocks in
// step, and offers the busy resources that hardware models are built from.
//
// Each processor is a coroutine. It runs ahead through private work and yields
// only before something that another could observe, so switches are rare.
package emu

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

// Hardware is a machine model in the state in which a run begins.
type Hardware struct {
	Processors int
	Costs      platform.Costs
	// Speeds, unless nil, says how many times as fast as Costs each processor works.
	Speeds  []float64
	Memory  platform.Memory
	Network platform.Network // nil on shared memory
	// CoresPerNode is how many processors of a network share a memory; zero means one.
	CoresPerNode int
	// Packs says that what one processor has for another travels in one message, and that
	// reductions go within nodes first, as in the runs of today on MPI.
	Packs bool
	// Calls is set for another simulator, and not by a machine.
	Calls platform.Calls
	// Latency is the least time between one processor's write or send and
	// another's seeing it. Processors run ahead of each other by that much.
	Latency units.Duration
	Gauges  []Gauges
}

// Gauges is a part of the hardware that counts what happens in it.
type Gauges interface {
	// ResetFigures forgets the counts, but not the contents, of the part.
	ResetFigures()
	// Figures reports on a run that took the given time.
	Figures(elapsed units.Duration) []Figure
}

// Figure is one statistic of the hardware, such as bus_utilisation.
type Figure struct {
	Name  string
	Value float64
	Kind  FigureKind
}

// FigureKind says how a figure is shown.
type FigureKind uint8

// The kinds of figure.
const (
	Count FigureKind = iota
	Share
	Seconds
	BytesPerSecond
)

// Text writes the value for people.
func (f Figure) Text() string {
	switch f.Kind {
	case Share:
		return display.Percent(f.Value)
	case Seconds:
		return display.Seconds(f.Value)
	case BytesPerSecond:
		return display.Bandwidth(f.Value)
	default:
		return display.Number(f.Value)
	}
}

func (h *Hardware) prefetchers() (all []platform.Prefetcher) {
	for _, part := range []any{h.Memory, h.Network} {
		if p, ok := part.(platform.Prefetcher); ok {
			all = append(all, p)
		}
	}
	return all
}

// ResetFigures has all parts forget their counts.
func (h *Hardware) ResetFigures() {
	for _, g := range h.Gauges {
		g.ResetFigures()
	}
}

// Figures collects the statistics of all parts.
func (h *Hardware) Figures(elapsed units.Duration) []Figure {
	var all []Figure
	for _, g := range h.Gauges {
		all = append(all, g.Figures(elapsed)...)
	}
	return all
}

// New returns the processors of h, ready for one run.
func New(h *Hardware) *platform.Machine {
	s := newScheduler(h)
	s.machine = platform.NewEmulated(s, s.meters)
	return s.machine
}
