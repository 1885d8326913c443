package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform/emu"
)

// Estimate stands for a whole run.
type Estimate struct {
	// Outcome has the survey's history, and estimates of all else.
	Outcome *kernel.Outcome
	Figures []emu.Figure
	// Margin is half the width of the 95% interval of its time, as a share of that.
	Margin float64
	// Ageing is the factor by which a long stretch was slower than short ones, and by which those were corrected.
	Ageing float64
	// Stretches and Events say how much was emulated, and Effort is as in [Timed].
	Stretches int
	Events    int64
	Effort    float64
	// Last is the outcome of the stretch that went to the end, if one did. Its digest must be the survey's.
	Last *kernel.Outcome
}

const (
	// NarrowEnough is the margin at which sampling stops.
	NarrowEnough = 0.015
	// Stretches go in waves, of which each is planned before it begins.
	firstWave, wave = 6, 4
	fewestBlocks    = 48
	mostStretches   = 120
)

// blockLength returns the events in which each processor has had a few rounds of GVT, and the pending events have turned over.
func (s Subject) blockLength() int64 {
	const least, perProc = 8192, 512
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
	const slowAgeing, longer = 0.04, 4
	var spent Estimate
	for length := subject.blockLength(); ; {
		s := newSample(newFrame(subject, length))
		if err := s.begin(ctx, emulator, allowance-spent.Effort); err != nil {
			return nil, err
		}
		// Longer warm-ups are better than a large correction, if they can be afforded.
		if length = longer * s.length; math.Abs(s.ageing-1) > slowAgeing && len(s.blocks) >= 2*longer*fewestBlocks && allowance-spent.Effort > longer*s.effort {
			spent.Stretches, spent.Events, spent.Effort = spent.Stretches+s.count, spent.Events+s.events, spent.Effort+s.effort
			continue
		}
		if err := s.refine(ctx, emulator, allowance-spent.Effort); err != nil {
			return nil, err
		}
		e, err := s.estimate()
		if err == nil {
			e.Stretches, e.Events, e.Effort = e.Stretches+spent.Stretches, e.Events+spent.Events, e.Effort+spent.Effort
		}
		return e, err
	}
}

// affordable returns how many more events fit into an allowance, and into half of the run.
func (s *sample) affordable(allowance float64) int64 {
	return int64(min((allowance-s.effort)/s.effort*float64(s.events), float64(s.Survey.Outcome.Committed/2-s.events)))
}

// begin emulates what every estimate needs: the run's two ends, a first wave, and the stretches that show ageing.
func (s *sample) begin(ctx context.Context, emulator Emulator, allowance float64) error {
	const fewestAgeing, shareOfAllowance, shareOfRun = 8, 4, 12
	spans := []span{s.spanTo(len(s.blocks) - 1), s.spanTo(0)}
	spans = append(spans, s.choose(firstWave, math.MaxInt64, s.firstWeights(), s.takenWith(spans[0]))...)
	if err := s.add(ctx, emulator, nil, spans); err != nil {
		return err
	}
	blocks := max(min(int(s.affordable(allowance)/s.length)/shareOfAllowance, len(s.blocks)/shareOfRun), fewestAgeing)
	ageing := s.ageingSpans(blocks)
	if ageing == nil {
		return nil
	}
	// More short ones keep a second core busy meanwhile.
	room := s.lengthOf(ageing[0])
	for _, short := range ageing[1:] {
		room -= s.lengthOf(short)
	}
	return s.add(ctx, emulator, ageing, s.choose(2*wave, min(room, s.affordable(allowance)), s.fit().doubt, s.takenWith(ageing[0])))
}

func (s *sample) takenWith(planned span) []bool {
	taken := slices.Clone(s.taken)
	for block := planned.first; block <= planned.last; block++ {
		taken[block] = true
	}
	return taken
}

func (s *sample) add(ctx context.Context, emulator Emulator, ageing, spans []span) error {
	timed, err := s.emulate(ctx, emulator, slices.Concat(ageing, spans))
	if err != nil {
		return err
	}
	if ageing != nil {
		s.learnAgeing(ageing, timed)
	}
	for i, of := range spans {
		s.admit(of, timed[len(ageing)+i], of.first, true)
	}
	return nil
}

func (s *sample) refine(ctx context.Context, emulator Emulator, allowance float64) error {
	for s.count < mostStretches {
		f := s.fit()
		if f.margin <= NarrowEnough || f.scatter < f.margin/3 {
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
	e := &Estimate{Margin: f.margin, Ageing: s.ageing, Stretches: s.count, Events: s.events, Effort: s.effort}
	var whole kernel.Lap
	standsFor := make([]float64, len(s.stretches)) // seconds of the run
	for i := range s.observations {
		o := &s.observations[i]
		whole.Add(&o.lap, f.times[i])
		standsFor[o.stretch] += float64(f.times[i] * o.lap.Elapsed.Seconds())
	}
	var err error
	if e.Outcome, err = whole.Outcome(s.Survey.Outcome); err != nil {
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
