package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/sim"
)

// Estimate stands for a whole run.
type Estimate struct {
	// Outcome has the survey's history, and estimates of all else.
	Outcome *kernel.Outcome
	Figures []emu.Figure
	// Margin is half the width of the 95% interval of its time, as a share of that.
	Margin float64
	// Ageing is the factor by which short stretches were corrected.
	Ageing float64
	// Stretches and Events say how much was emulated, and Effort is as in [Timed].
	Stretches int
	Events    int64
	Effort    float64
	// Last is the outcome of the stretch that went to the end, if one did. Its digest must be the survey's.
	Last *kernel.Outcome
}

const (
	// narrowEnough is the margin at which sampling stops.
	narrowEnough = 0.02
	// SlowToSettle is the ageing, as a share, beyond which an estimate is weak.
	SlowToSettle = 0.12
	// Stretches go in waves, of which each is planned before it begins.
	firstWave, wave = 6, 4
	fewestBlocks    = 48
	mostStretches   = 120
)

// blockLength returns the events in which each processor has had a few rounds of GVT, and the pending events have turned over.
func (s Subject) blockLength() int64 {
	const least, perProc = 8192, 1024
	pending := 0
	for i := range s.Survey.Blocks {
		pending += s.Survey.Blocks[i].Pending
	}
	return int64(max(least, perProc*s.Procs, pending/len(s.Survey.Blocks)))
}

// IsLong reports whether the run is long enough for sampling to save anything.
func (s Subject) IsLong() bool {
	return min(s.Survey.Outcome.Committed/s.blockLength(), int64(len(s.Survey.Blocks))) >= fewestBlocks && len(s.Survey.Cuts) >= firstWave
}

// Run samples a run that IsLong, until the margin is narrow enough or about so much effort has been spent.
func Run(ctx context.Context, subject Subject, emulator Emulator, allowance float64) (*Estimate, error) {
	s := newSample(newFrame(subject, subject.blockLength()))
	spans := []span{s.spanTo(len(s.blocks) - 1), s.spanTo(0)}
	spans = append(spans, s.choose(firstWave, math.MaxInt64, s.firstWeights(), s.takenWith(spans[0]))...)
	if err := s.add(ctx, emulator, nil, spans); err != nil {
		return nil, err
	}
	if err := s.age(ctx, emulator, allowance); err != nil {
		return nil, err
	}
	if err := s.refine(ctx, emulator, allowance); err != nil {
		return nil, err
	}
	return s.estimate()
}

// affordable returns how many more events fit into an allowance, and into half of the run.
func (s *sample) affordable(allowance float64) int64 {
	return int64(min((allowance-s.effort)/s.effort*float64(s.events), float64(s.Survey.Outcome.Committed/2-s.events)))
}

// age tests for ageing, and if there is some does so again at length. For a run that is
// slow to settle it goes beyond the allowance, since the short stretches then say little.
func (s *sample) age(ctx context.Context, emulator Emulator, allowance float64) error {
	const fewest, noticeable, beyond = 8, 0.015, 3
	blocks := max(min(int(s.affordable(allowance)/s.length)/4, len(s.blocks)/16), fewest)
	if err := s.testAgeing(ctx, emulator, blocks, allowance); err != nil {
		return err
	}
	chance, _ := s.ageing.margins()
	effect := math.Abs(sim.Log(s.ageing.whole()))
	if effect+chance/2 > SlowToSettle {
		allowance *= beyond
	}
	if longer := min(int(s.affordable(allowance)/s.length)*2/3, len(s.blocks)/3); effect+chance/4 > noticeable && longer >= 2*blocks {
		return s.testAgeing(ctx, emulator, longer, allowance)
	}
	return nil
}

func (s *sample) testAgeing(ctx context.Context, emulator Emulator, blocks int, allowance float64) error {
	test := s.planAgeing(blocks)
	if test == nil {
		return nil
	}
	// Further stretches keep a second core busy meanwhile.
	long, all := s.lengthOf(test.long), int64(0)
	for _, span := range test.spans() {
		all += s.lengthOf(span)
	}
	return s.add(ctx, emulator, test, s.choose(2*wave, min(2*long, s.affordable(allowance))-all, s.fit().doubt, s.takenWith(test.long)))
}

func (s *sample) takenWith(planned span) []bool {
	taken := slices.Clone(s.taken)
	for block := planned.first; block <= planned.last; block++ {
		taken[block] = true
	}
	return taken
}

func (s *sample) add(ctx context.Context, emulator Emulator, test *ageingTest, spans []span) error {
	var ageing []span
	if test != nil {
		ageing = test.spans()
	}
	timed, err := s.emulate(ctx, emulator, slices.Concat(ageing, spans))
	if err != nil {
		return err
	}
	if test != nil {
		s.learnAgeing(test, timed)
	}
	for i, of := range spans {
		s.admit(of, timed[len(ageing)+i], of.first)
	}
	return nil
}

func (s *sample) refine(ctx context.Context, emulator Emulator, allowance float64) error {
	for s.count < mostStretches {
		f := s.fit()
		if f.margin <= narrowEnough || f.scatter < f.margin/3 {
			break
		}
		spans := s.choose(wave, s.affordable(allowance), f.doubt, s.taken)
		if len(spans) == 0 {
			break
		}
		if err := s.add(ctx, emulator, nil, spans); err != nil {
			return err
		}
	}
	return nil
}

func (s *sample) estimate() (*Estimate, error) {
	f := s.fit()
	e := &Estimate{Margin: f.margin, Ageing: s.ageing.whole(), Stretches: s.count, Events: s.events, Effort: s.effort}
	var whole kernel.Lap
	standsFor := make([]float64, len(s.stretches)) // seconds of the run
	for i := range s.observations {
		o := &s.observations[i]
		whole.Add(&o.lap, f.times[i])
		standsFor[o.stretch] += float64(f.times[i] * o.lap.Elapsed.Seconds())
	}
	var err error
	if e.Outcome, err = whole.Outcome(s.Survey.Outcome, s.stretches[0].work(s.Survey)); err != nil {
		return nil, err
	}
	for i, t := range s.stretches {
		if e.addFigures(t, standsFor[i]); t.Outcome != nil {
			e.Last, e.Outcome.Tuned = t.Outcome, t.Outcome.Tuned
		}
	}
	return e, nil
}

// addFigures adds those of a stretch that stands for so many seconds. Counts add up, and all else is a mean over time.
func (e *Estimate) addFigures(t Timed, seconds float64) {
	for _, figure := range t.Figures {
		i := slices.IndexFunc(e.Figures, func(f emu.Figure) bool { return f.Name == figure.Name })
		if i < 0 {
			i, e.Figures = len(e.Figures), append(e.Figures, emu.Figure{Name: figure.Name, Kind: figure.Kind})
		}
		if figure.Kind == emu.Count {
			e.Figures[i].Value += math.Round(figure.Value * seconds / max(t.Measured, 1).Seconds())
		} else {
			e.Figures[i].Value += figure.Value * seconds / max(e.Outcome.Elapsed, 1).Seconds()
		}
	}
}
