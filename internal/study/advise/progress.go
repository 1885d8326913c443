package advise

import (
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
)

func (s *search) stage(name string, progress experiment.Progress) {
	if s.Stage != nil {
		s.Stage(name, progress)
	}
}

// followRound announces a stage in which each trial has an equal share. The caller reports each one's end.
func (s *search) followRound(name string, trials []*trial) (ended func(trial int)) {
	if len(trials) == 1 {
		trials[0].follow = func(_ string, reached *kernel.Progress) { s.stage(name, reached) }
		return func(int) {}
	}
	var done atomic.Int64
	underWay := make([]atomic.Pointer[kernel.Progress], len(trials))
	for i, t := range trials {
		t.follow = func(_ string, reached *kernel.Progress) { underWay[i].Store(reached) }
	}
	s.stage(name, experiment.ShareFunc(func() float64 {
		sum := float64(done.Load())
		for i := range underWay {
			if reached := underWay[i].Load(); reached != nil {
				sum += reached.Share()
			}
		}
		return sum / float64(max(len(trials), 1))
	}))
	return func(trial int) {
		underWay[trial].Store(nil)
		done.Add(1)
	}
}
