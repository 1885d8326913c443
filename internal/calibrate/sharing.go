package calibrate

import (
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/twemu/twemu/internal/emu"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// measureSharing times two threads that pass lines, mail and barriers between
// them, and finds the time to move a line, and to come out of a wait, with which
// the same programs take as long on the emulated machine.
func (s *session) measureSharing() error {
	const turns, emulatedTurns, refinements = 2000, 200, 4
	if s.Cores < 2 {
		return nil
	}
	times, err := s.fastest(6*time.Second, s.natively(2, pairPrograms(turns))...)
	if err != nil {
		return err
	}
	emulate := func(values []float64) (each []float64, err error) {
		s.Transfer, s.Steps[platform.OpWait] = max(units.Duration(values[0]), 2*s.Caches[0].Latency), values[1]
		for _, run := range pairPrograms(emulatedTurns) {
			hardware, err := s.hardware(2)
			if err != nil {
				return nil, err
			}
			timing, err := run(s.ctx, emu.New(hardware))
			if err != nil {
				return nil, err
			}
			each = append(each, float64(timing.Elapsed)*turns/emulatedTurns)
		}
		return each, nil
	}
	// A round trip of the ball moves a line four times.
	prior := []float64{float64(times[0]) / turns / 4, float64(20 * units.Nanosecond)}
	values := prior
	for range refinements {
		equations, err := linearise(emulate, values, times)
		if err != nil {
			return err
		}
		values, _ = solve(equations, prior)
	}
	s.Exercised[platform.OpWait] = true
	_, err = emulate(values)
	return err
}

// linearise returns the equations that would give the wanted times if each changed
// with the values as it does near them.
func linearise(timesAt func([]float64) ([]float64, error), values []float64, wanted []units.Duration) ([]equation, error) {
	const nudge = float64(5 * units.Nanosecond)
	base, err := timesAt(values)
	if err != nil {
		return nil, err
	}
	equations := make([]equation, len(wanted))
	for j := range values {
		nudged := append([]float64(nil), values...)
		nudged[j] += nudge
		moved, err := timesAt(nudged)
		if err != nil {
			return nil, err
		}
		for i := range equations {
			equations[i].weights = append(equations[i].weights, (moved[i]-base[i])/nudge)
		}
	}
	for i := range equations {
		e := &equations[i]
		e.total, e.scale = float64(wanted[i])-base[i]+floats.Dot(e.weights, values), float64(wanted[i])
	}
	return equations, nil
}
