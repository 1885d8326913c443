// Package handlertime measures what a model's handler costs on this computer.
//
// A clock read costs more than a light handler, and a handler run on its own
// overlaps with the next as it never does inside an engine. So the sequential
// engine is timed twice over the same events: with the handler, and with a
// stand-in that only repeats its recorded sends and table accesses. The
// difference is the handler's computation. The engine's steps and the cache
// misses are in both, and are left to the machine model.
package handlertime

import (
	"context"
	"time"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

const (
	mostEvents    = 100_000
	longestSample = 200 * time.Millisecond
	// The pairs of runs go on for this long, but there are always a few.
	budget                 = 1500 * time.Millisecond
	fewestPairs, mostPairs = 3, 31
)

// Measure returns the mean time of the handler over the first events of a run,
// apart from the work that it states.
func Measure[S, M any](ctx context.Context, model *sim.Model[S, M], end sim.Time, seed uint64) (units.Duration, error) {
	s := &sampler[S, M]{model: model, end: end, seed: seed}
	if err := s.record(ctx); err != nil || len(s.calls) == 0 {
		return 0, err
	}
	real := func(c *sim.Context[M], state *S, message M) {
		model.Handle(c, state, message)
		sim.FrameOf(c).Work = units.Work{}
	}
	fastest := [2]time.Duration{time.Hour, time.Hour}
	for pairs, began := 0, time.Now(); pairs < fewestPairs || pairs < mostPairs && time.Since(began) < budget; pairs++ {
		for i, handler := range [2]func(*sim.Context[M], *S, M){real, s.replay} {
			took, err := s.run(ctx, handler)
			if err != nil {
				return 0, err
			}
			fastest[i] = min(fastest[i], took)
		}
	}
	return max(units.Duration(fastest[0]-fastest[1]), 0) * units.Nanosecond / units.Duration(len(s.calls)), nil
}

// sampler holds a tape of what the handler did.
type sampler[S, M any] struct {
	model *sim.Model[S, M]
	end   sim.Time
	seed  uint64

	calls []call
	sends []event.Send[M]
	words []int32 // of the table; a write as the complement of its index
	limit int     // calls after which a run is cut short
	next  int     // the call under way
	sink  uint64
}

// call says where a handler's sends and words end on the tape.
type call struct{ sends, words int32 }

func (s *sampler[S, M]) record(ctx context.Context) error {
	var began time.Time
	s.limit = mostEvents
	_, err := s.run(ctx, func(c *sim.Context[M], state *S, message M) {
		if s.next == 0 {
			began = time.Now()
		}
		f := sim.FrameOf(c)
		f.Table.LogReads, f.Table.LogWrites = true, true
		s.model.Handle(c, state, message)
		s.sends, f.Work = append(s.sends, f.Sends...), units.Work{}
		const wordsPerLine = 8
		for i, word := range f.Table.Reads {
			if i == 0 || word/wordsPerLine != f.Table.Reads[i-1]/wordsPerLine {
				s.words = append(s.words, int32(word))
			}
		}
		for _, write := range f.Table.Writes {
			s.words = append(s.words, ^int32(write.Index))
		}
		s.calls = append(s.calls, call{int32(len(s.sends)), int32(len(s.words))})
		if time.Since(began) > longestSample {
			s.limit = len(s.calls)
		}
	})
	s.limit = len(s.calls)
	return err
}

func (s *sampler[S, M]) replay(c *sim.Context[M], _ *S, _ M) {
	f, from, to := sim.FrameOf(c), call{}, s.calls[s.next]
	if s.next > 0 {
		from = s.calls[s.next-1]
	}
	for _, word := range s.words[from.words:to.words] {
		if word < 0 {
			f.Table.Words[^word] = s.sink
		} else {
			s.sink += f.Table.Words[word]
		}
	}
	for i := from.sends; i < to.sends; i++ {
		f.Sends = append(f.Sends, s.sends[i])
	}
}

// run returns the time from the first call of handler to the end of the last. Later
// events do nothing, so the run soon ends.
func (s *sampler[S, M]) run(ctx context.Context, handler func(*sim.Context[M], *S, M)) (took time.Duration, err error) {
	var began time.Time
	model := *s.model
	model.Results, s.next = nil, 0
	model.Handle = func(c *sim.Context[M], state *S, message M) {
		if s.next == s.limit {
			return
		}
		if s.next == 0 {
			began = time.Now()
		}
		handler(c, state, message)
		if s.next++; s.next == s.limit {
			took = time.Since(began)
		}
	}
	_, err = seq.Run(ctx, &model, kernel.Job{Machine: platform.NewNative(1), End: s.end, Seed: s.seed, Quiet: true}, seq.Defaults())
	return took, err
}
