package sampling

import (
	"context"
	"math"
	"slices"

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
}

// Emulator carries stretches out, side by side if it can.
type Emulator func(context.Context, []Stretch) ([]Timed, error)

// sample is the stretches of one frame that have been timed.
type sample struct {
	*frame
	stretches    []Timed
	observations []observation
	taken        []bool // by block
	// ageing is how many times as long a block takes late in a run as soon after a cut, and ageingError its standard error.
	ageing, ageingError float64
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
	young          bool
	opening        bool // it begins with cold caches, and stands for no other block
	block, stretch int  // its first block, and the stretch that it is of
}

func newSample(f *frame) *sample {
	return &sample{frame: f, taken: make([]bool, len(f.blocks)), ageing: 1}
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
func (s *sample) admit(of span, t Timed, from int, young bool) {
	const mostBlocks = 4
	s.stretches = append(s.stretches, t)
	for block := from; block <= of.last; {
		o := observation{young: young && of.cut != nil, opening: block == 0, block: block, stretch: len(s.stretches) - 1}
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

// rated returns the observations with their rates as they would be late in a run, the opening left out.
func (s *sample) rated() (points []point) {
	for i := range s.observations {
		o := &s.observations[i]
		if o.rate = s.age(o) * o.lap.Elapsed.Seconds() / o.size; !o.opening {
			points = append(points, o.point)
		}
	}
	return points
}

func (s *sample) age(o *observation) float64 {
	if o.young {
		return s.ageing
	}
	return 1
}

// fit is what a sample says of the whole run.
type fit struct {
	// times has how often each observation's lap counts.
	times []float64
	// margin is half the width of the 95% interval, as a share of the seconds. Scatter is its part that more stretches would lessen.
	margin, scatter float64
	// doubt has for each block how uncertain its time is.
	doubt []float64
}

func (s *sample) fit() fit {
	var rest []*block
	for i := range s.blocks {
		if !s.taken[i] {
			rest = append(rest, &s.blocks[i])
		}
	}
	points := s.rated()
	k := &kriging{points: points, inverse: [][]float64{{0, 1}, {1, 0}}, misses: []float64{points[0].rate}}
	if len(points) > 1 {
		k = krige(points)
	}
	var (
		f                          fit
		seconds, variance, fourths float64
		weights, n                 = k.weights(rest), 0
	)
	for i := range s.observations {
		o := &s.observations[i]
		size := o.size
		if !o.opening {
			square := float64(weights[n]*k.misses[n]) * float64(weights[n]*k.misses[n])
			size, variance, fourths, n = size+weights[n], variance+float64(square), fourths+float64(square*square), n+1
		}
		f.times, seconds = append(f.times, s.age(o)*size/o.size), seconds+float64(size*o.rate)
	}
	if variance > 0 {
		// Few degrees of freedom are left if a few observations make up most of the variance.
		f.scatter = studentT(min(3*variance*variance/fourths, float64(n-1))) * math.Sqrt(variance) / seconds
	}
	// The run goes on ageing after the longest stretch has ended, and may age in ways that no stretch has shown.
	const unseen, furtherAgeing = 0.005, 0.5
	ageingError := 2 * s.ageingError
	f.margin = math.Sqrt(float64(f.scatter*f.scatter)+float64(ageingError*ageingError)) + float64(furtherAgeing*math.Abs(1-1/s.ageing)) + unseen
	f.doubt = s.doubts(k)
	return f
}

// doubts takes each block to be as uncertain as the point nearest to it, and a little more.
func (s *sample) doubts(k *kriging) (doubts []float64) {
	const least = 0.03
	distances := make([]float64, len(k.points))
	for i := range s.blocks {
		for j := range distances {
			distances[j] = s.blocks[i].traits.distance(&k.points[j].traits)
		}
		nearest := slices.Index(distances, slices.Min(distances))
		doubts = append(doubts, s.blocks[i].size*(math.Abs(k.misses[nearest])+float64(least*k.points[nearest].rate)))
	}
	return doubts
}

// studentT approximates the 97.5% point of Student's distribution, within 2% from two degrees of freedom on.
func studentT(freedom float64) float64 { return 1.96 + 2.4/max(freedom-1, 0.22) }
