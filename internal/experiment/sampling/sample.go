package sampling

import (
	"context"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// Stretch is an order to emulate from a cut, or from the start if that is nil, until the last of some marks.
// After a cut, the first lap is a warm-up.
type Stretch struct {
	From  *kernel.Cut
	Marks []event.Time
	// Ends says that no event runs beyond the last mark, which spares those but gives the processors less to undo.
	Ends bool
}

// Timed is a stretch that has been emulated.
type Timed struct {
	Laps []*kernel.Lap
	// Figures cover all laps but a warm-up, which took the time Measured.
	Figures  []emu.Figure
	Measured units.Duration
	// Effort is about the seconds that it takes a computer to emulate it.
	Effort float64
	// Outcome is set if it went to the end of the run.
	Outcome *kernel.Outcome
	// AsSurveyed says that every processor takes as long over a handler as the survey has reckoned.
	AsSurveyed bool
}

// work returns the seconds of all the run's handlers, or zero if they depend on who runs them.
func (t *Timed) work(s *kernel.Survey) float64 {
	if t.AsSurveyed {
		return s.Work
	}
	return 0
}

// Emulator carries stretches out, side by side if it can.
type Emulator func(context.Context, []Stretch) ([]Timed, error)

// sample is the stretches of one frame that have been timed.
type sample struct {
	*frame
	stretches    []Timed
	observations []observation
	taken        []bool // by block
	ageing       ageing
	// These cover all that was emulated.
	effort float64
	events int64
	count  int
}

// observation is some successive blocks that were timed.
type observation struct {
	point
	lap            kernel.Lap
	size           float64 // of its blocks
	age            float64
	exact          bool // it is of a stretch from the start, and so as old as it should be
	opening        bool // it begins with cold caches, and stands for no other block
	block, stretch int  // its first block, and the stretch that it is of
}

func newSample(f *frame) *sample {
	return &sample{frame: f, taken: make([]bool, len(f.blocks))}
}

func (f *frame) stretchesOf(spans []span) (stretches []Stretch) {
	for _, s := range spans {
		stretches = append(stretches, Stretch{From: s.cut, Marks: f.marks(s)})
	}
	return stretches
}

// emulate returns the laps of each span's blocks.
func (s *sample) emulate(ctx context.Context, emulator Emulator, spans []span) ([]Timed, error) {
	timed, err := emulator(ctx, s.stretchesOf(spans))
	for i := 0; err == nil && i < len(timed); i++ {
		s.effort, s.events, s.count = s.effort+timed[i].Effort, s.events+s.lengthOf(spans[i]), s.count+1
		if spans[i].cut != nil {
			timed[i].Laps = timed[i].Laps[1:]
		}
	}
	return timed, err
}

// admit makes observations of the blocks of a span, from some block on, that are not yet taken.
func (s *sample) admit(of span, t Timed, from int) {
	const mostBlocks = 4
	s.stretches = append(s.stretches, t)
	for block := from; block <= of.last; {
		o := observation{exact: of.cut == nil, opening: block == 0, block: block, age: s.ageOf(of, block), stretch: len(s.stretches) - 1}
		for n := 0; block <= of.last && !s.taken[block] && n < mostBlocks && (n == 0 || !o.opening); n, block = n+1, block+1 {
			b := &s.blocks[block]
			o.lap.Add(t.Laps[block-of.first], 1)
			s.taken[block], o.size = true, o.size+b.size
			for i := range o.traits {
				o.traits[i] += float64((b.traits[i] - o.traits[i]) * (b.size / o.size))
			}
		}
		if o.size == 0 {
			block++
			continue
		}
		s.observations = append(s.observations, o)
	}
}
