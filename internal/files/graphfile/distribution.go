package graphfile

import (
	"math"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

// distribution is that of a delay, or of work. The zero value is always 0.
type distribution struct {
	least, mean float64
	spread      float64                   // the deviation, where one is given
	random      func(*sim.Stream) float64 // nil if every draw is the mean
}

func (d *distribution) draw(s *sim.Stream) float64 {
	if d.random == nil {
		return d.mean
	}
	return max(d.random(s), d.least)
}

// family is a kind of distribution. Its key holds the mean, or else a list of
// points of which the first is the minimum.
type family struct {
	name, example string
	points        int
	deviation     bool
	// sampler is called only for a distribution that varies.
	sampler func(d distribution, points []float64) func(*sim.Stream) float64
}

var families = []family{
	{"fixed", "{fixed: 2}", 1, false, nil},
	{"uniform", "{uniform: [1, 3]}", 2, false, func(_ distribution, p []float64) func(*sim.Stream) float64 {
		return func(s *sim.Stream) float64 { return s.Uniform(p[0], p[1]) }
	}},
	{"triangular", "{triangular: [1, 2, 5]}", 3, false, func(_ distribution, p []float64) func(*sim.Stream) float64 {
		return func(s *sim.Stream) float64 { return s.Triangular(p[0], p[1], p[2]) }
	}},
	{"exponential", "{exponential: 2, min: 0.5}", 0, false, func(d distribution, _ []float64) func(*sim.Stream) float64 {
		return func(s *sim.Stream) float64 { return d.least + s.Exponential(d.mean-d.least) }
	}},
	{"normal", "{normal: 100, deviation: 5, min: 70}", 0, true, func(d distribution, _ []float64) func(*sim.Stream) float64 {
		return func(s *sim.Stream) float64 { return s.Normal(d.mean, d.spread) }
	}},
	{"lognormal", "{lognormal: 2, deviation: 3, min: 0.5}", 0, true, func(d distribution, _ []float64) func(*sim.Stream) float64 {
		variance := sim.Log(1 + d.relativeVariance())
		mu, sigma := sim.Log(d.mean-d.least)-float64(variance/2), math.Sqrt(variance)
		return func(s *sim.Stream) float64 { return d.least + s.LogNormal(mu, sigma) }
	}},
	{"gamma", "{gamma: 2, deviation: 1, min: 0.5}", 0, true, func(d distribution, _ []float64) func(*sim.Stream) float64 {
		shape := 1 / d.relativeVariance()
		return func(s *sim.Stream) float64 { return d.least + s.Gamma(shape, (d.mean-d.least)/shape) }
	}},
}

// relativeVariance is that of the part above the minimum, over the square of its mean.
func (d *distribution) relativeVariance() float64 {
	ratio := d.spread / (d.mean - d.least)
	return float64(ratio * ratio)
}

func familyNames() (names []string) {
	for _, f := range families {
		names = append(names, f.name)
	}
	return names
}

func isDistributionKey(key string) bool {
	return slices.Contains(append(familyNames(), "min", "deviation"), fold(key))
}

// numberReader reads one number of a distribution, in the unit of what it is for.
type numberReader func(conf.Value) (float64, error)

func readTime(v conf.Value) (float64, error) {
	const longest = 1e30
	text, ok := v.Scalar()
	if !ok {
		return 0, v.Errorf("must be one number, not %s", input.Quote(v.String()))
	}
	switch x, err := input.Float(text); {
	case err != nil:
		return 0, v.Errorf("%v (simulated time has no unit)", err)
	case x < 0:
		return 0, v.Errorf("%s is negative; give zero or more", input.Quote(text))
	case x > longest:
		return 0, v.Errorf("%s is too large; the most is %g", input.Quote(text), longest)
	default:
		return math.Abs(x), nil
	}
}

// readDistribution reads a number, or a section with the key of one family.
func readDistribution(v conf.Value, number numberReader) (d distribution, err error) {
	s, ok := v.Section()
	if !ok {
		d.mean, err = number(v)
		d.least = d.mean
		return d, err
	}
	which := slices.IndexFunc(families, func(f family) bool { return s.Has(f.name) })
	if which < 0 {
		return d, v.Errorf("%s names no distribution; write it like {exponential: 2, min: 0.5}, with one of %s", input.Quote(v.String()), strings.Join(familyNames(), ", "))
	}
	f := families[which]
	for _, key := range s.Keys() {
		if k := fold(key); k != f.name && (k != "min" || f.points > 0) && (k != "deviation" || !f.deviation) {
			return d, s.Errorf(key, "has no place in this distribution; write it like %s", f.example)
		}
	}
	if f.points > 0 {
		return f.readPoints(s, number)
	}
	return f.readMoments(s, number)
}

func (f family) readPoints(s *conf.Section, number numberReader) (d distribution, err error) {
	items, _ := s.List(f.name)
	points := make([]float64, len(items))
	for i, item := range items {
		if points[i], err = number(item); err != nil {
			return d, err
		}
		d.mean += points[i]
	}
	if len(points) != f.points || !slices.IsSorted(points) {
		return d, s.Errorf(f.name, "takes %d values, the least first, as in %s", f.points, f.example)
	}
	d.least, d.mean = points[0], d.mean/float64(f.points)
	if d.least == points[len(points)-1] {
		d.mean = d.least
	} else {
		d.random = f.sampler(d, points)
	}
	return d, nil
}

func (f family) readMoments(s *conf.Section, number numberReader) (d distribution, err error) {
	for _, part := range []struct {
		key  string
		into *float64
	}{{f.name, &d.mean}, {"min", &d.least}, {"deviation", &d.spread}} {
		if v, given := s.Get(part.key); given {
			if *part.into, err = number(v); err != nil {
				return d, err
			}
		}
	}
	const mostRelativeVariance = 1e8
	switch skewed := f.deviation && f.name != "normal"; {
	case f.deviation && !s.Has("deviation"):
		return d, s.Errorf("deviation", "is missing; add the standard deviation, as in %s", f.example)
	case d.least > d.mean:
		return d, s.Errorf("min", "is above the mean, which is that of the whole value, the minimum included; lower min or raise %s", f.name)
	case f.deviation && d.spread == 0, !f.deviation && d.least == d.mean:
		return d, nil
	case skewed && (d.relativeVariance() > mostRelativeVariance || d.relativeVariance() < 1/mostRelativeVariance):
		return d, s.Errorf("deviation", "must be within a factor of 10000 of the mean less min; change one of them")
	}
	d.random = f.sampler(d, nil)
	return d, nil
}
