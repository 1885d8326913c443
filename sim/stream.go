package sim

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/twemu/twemu/internal/engine/event"
)

// Stream is a random stream (SplitMix64). It is a plain value, so one that is
// kept in a state or a message rolls back with it. Every draw gives the same
// bits on every architecture.
type Stream uint64

// NewStream returns the stream that belongs to a seed.
func NewStream(seed uint64) Stream { return Stream(event.Mix(seed + event.Golden)) }

// Split returns a new stream, independent of s.
func (s *Stream) Split() Stream { return NewStream(s.Uint64()) }

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	*s += event.Golden
	return event.Mix(uint64(*s))
}

// Float64 returns a number in [0, 1).
func (s *Stream) Float64() float64 { return float64(float64(int64(s.Uint64()>>11)) * 0x1p-53) }

// IntN returns an integer in [0, n). Its bias is below n / 2^64.
func (s *Stream) IntN(n int) int {
	if n <= 0 {
		panic(event.Misuse("draws a random integer from an empty range"))
	}
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Chance returns true with probability p.
func (s *Stream) Chance(p float64) bool { return s.Float64() < p }

// Uniform returns a number between low and high.
func (s *Stream) Uniform(low, high float64) float64 {
	return low + float64((high-low)*s.Float64())
}

// Exponential returns an exponentially distributed number.
func (s *Stream) Exponential(mean float64) float64 {
	u := math.Float64bits(1 - s.Float64())
	if x := -(logOfPoint(u) + logNearOne(beyondPoint(u))); x > 0 { // max would lengthen the chain on which the next event waits
		return float64(mean * x)
	}
	return float64(mean * 0)
}

// Delay is Exponential for simulated times.
func (s *Stream) Delay(mean Time) Time { return Time(s.Exponential(float64(mean))) }

// Normal returns a normally distributed number, by Marsaglia's polar method.
func (s *Stream) Normal(mean, deviation float64) float64 {
	for {
		x, y := s.Uniform(-1, 1), s.Uniform(-1, 1)
		if r := float64(x*x) + float64(y*y); r > 0 && r < 1 {
			return mean + float64(deviation*x*math.Sqrt(max(-2*Log(r)/r, 0)))
		}
	}
}

// LogNormal returns a number whose logarithm is normal with mean mu and deviation sigma.
func (s *Stream) LogNormal(mu, sigma float64) float64 { return Exp(s.Normal(mu, sigma)) }

// Weibull returns a number from the Weibull distribution.
func (s *Stream) Weibull(shape, scale float64) float64 {
	return float64(scale * Exp(Log(s.Exponential(1))/shape))
}

// Pareto returns a number, at least minimum, from the Pareto distribution.
func (s *Stream) Pareto(shape, minimum float64) float64 {
	return float64(minimum * Exp(s.Exponential(1)/shape))
}

// Triangular returns a number between low and high that is most often near mode.
func (s *Stream) Triangular(low, mode, high float64) float64 {
	u, width := s.Float64(), high-low
	if u*width < mode-low {
		return low + math.Sqrt(u*width*(mode-low))
	}
	return high - math.Sqrt((1-u)*width*(high-mode))
}

// Gamma returns a number from the gamma distribution, by Marsaglia and Tsang's
// method. With a whole shape it is the Erlang distribution.
func (s *Stream) Gamma(shape, scale float64) float64 {
	requireFinite("a gamma shape", shape)
	if shape < 1 {
		return float64(s.Gamma(shape+1, scale) * Exp(-s.Exponential(1)/shape))
	}
	d := shape - 1.0/3
	for {
		x := s.Normal(0, 1)
		root := 1 + x/math.Sqrt(9*d)
		v := float64(root * root * root)
		if v > 0 && -s.Exponential(1) < float64(x*x/2)+float64(d*(1-v+Log(v))) {
			return float64(d * v * scale)
		}
	}
}

// Poisson returns a count with the given mean.
func (s *Stream) Poisson(mean float64) int {
	requireFinite("a Poisson mean", mean)
	count := 0
	for mean > 64 {
		// The time to the nth arrival is gamma, so n arrivals are skipped in one
		// draw; n lies so far below the mean that they practically always fit.
		n := math.Floor(mean / 8)
		mean -= s.Gamma(n, 1)
		count += int(n)
	}
	for mean -= s.Exponential(1); mean > 0; mean -= s.Exponential(1) {
		count++
	}
	return count
}

// Geometric returns the number of failures before a success of probability p.
func (s *Stream) Geometric(p float64) int {
	return int(min(s.Exponential(1)/math.Abs(Log(1-p)), math.MaxInt32))
}

// requireFinite guards the draws that would otherwise loop for ever.
func requireFinite(what string, x float64) {
	if !(x >= 0 && x <= math.MaxInt32) {
		panic(event.Misuse(fmt.Sprintf("uses %v as %s, which must be between 0 and 2e9", x, what)))
	}
}
