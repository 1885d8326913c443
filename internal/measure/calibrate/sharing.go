package calibrate

import (
	"gonum.org/v1/gonum/floats"

	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

const pairTurns = 1000

// fitSharing finds the time to move a line, and each further line of a block, with which two
// emulated processors pass mail and barriers as fast as two threads did.
func (s *session) fitSharing() error {
	const emulatedTurns, refinements = 200, 4
	if s.Cores < 2 {
		return nil
	}
	emulate := func(values []float64) (each []float64, err error) {
		s.Transfer, s.LineTime = max(units.Duration(values[0]), 2*s.Caches[0].Latency), max(units.Duration(values[1]), units.Nanosecond/4)
		for _, run := range pairPrograms(emulatedTurns) {
			hardware, err := s.hardware(2)
			if err != nil {
				return nil, err
			}
			hardware.Costs.Interruptions = platform.Interruptions{} // they spoil the few samples that they fall into
			timing, err := run(s.ctx, emu.New(hardware))
			if err != nil {
				return nil, err
			}
			each = append(each, float64(timing.Elapsed)*pairTurns/emulatedTurns)
		}
		return each, nil
	}
	// A barrier moves a line about five times.
	transfer := float64(s.pairTimes[0]) / pairTurns / 5
	prior := []float64{transfer, transfer / 8}
	values := prior
	for range refinements {
		equations, err := linearise(emulate, values, s.pairTimes)
		if err != nil {
			return err
		}
		values, _ = solve(equations, prior)
	}
	_, err := emulate(values)
	return err
}

// linearise returns the equations that would give the wanted times if each changed
// with the values as it does near them.
func linearise(timesAt func([]float64) ([]float64, error), values []float64, wanted []units.Duration) ([]equation, error) {
	base, err := timesAt(values)
	if err != nil {
		return nil, err
	}
	equations := make([]equation, len(wanted))
	for j := range values {
		nudged := append([]float64(nil), values...)
		nudge := max(float64(2*units.Nanosecond), values[j]/25)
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
