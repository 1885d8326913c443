package experiment

import "github.com/twemu/twemu/internal/engine/kernel"

// About what things take the computer that emulates. They only decide how much is sampled.
const (
	secondsPerNativeEvent = 75e-9
	secondsPerAccess      = 50e-9
	secondsPerInstruction = 0.1e-9
)

// Effort returns about the seconds that it takes to emulate so much of a [Budget]'s effort, and so many calls of the handler.
func Effort(p *Plan, spent, calls int64) float64 {
	const crowded, mostCrowding = 192, 3 // on many processors the host's caches hold less of each
	return float64(float64(spent)*secondsPerAccess*(1+min(float64(p.Procs)/crowded, mostCrowding))) + float64(float64(calls)*p.nativeHandlerSeconds())
}

func (p *Plan) nativeHandlerSeconds() float64 {
	if p.costs == nil {
		return 0
	}
	return p.costs.Summary.Mean * secondsPerInstruction
}

// NativeSeconds returns about how long a surveyed run takes natively, by counts alone.
func NativeSeconds(p *Plan, s *kernel.Survey) float64 {
	return float64(float64(s.Outcome.Committed)*(secondsPerNativeEvent+p.nativeHandlerSeconds())) + s.Stated
}
