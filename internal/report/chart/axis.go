package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Axis describes a numeric axis. Its range follows from the data.
type Axis struct {
	Label string
	// Log leaves out values that are not positive.
	Log bool
	// Zero makes a linear axis include zero.
	Zero bool
	// Percent labels 0.25 as 25%.
	Percent bool
	// Ticks replaces the round numbers, for instance by the processor counts of a
	// study. Labels that would collide are dropped.
	Ticks []float64
}

// scale is an axis with the range of its data.
type scale struct {
	Axis
	low, high float64
	whole     bool // so are all values
}

func newScale(a Axis) *scale {
	s := &scale{Axis: a, low: math.Inf(1), high: math.Inf(-1), whole: !a.Percent}
	if a.Zero {
		s.include(0)
	}
	s.include(a.Ticks...)
	return s
}

func (s *scale) shows(x float64) bool { return drawable(x) && (!s.Log || x > 1e-300) }

func (s *scale) include(values ...float64) {
	for _, x := range values {
		if s.shows(x) {
			s.low, s.high, s.whole = min(s.low, x), max(s.high, x), s.whole && x == math.Trunc(x)
		}
	}
}

func (s *scale) clamp(x float64) float64 { return min(max(x, s.low), s.high) }

// fixRange gives the range a width, however few or alike the values are, and returns its ticks.
func (s *scale) fixRange() []float64 {
	if s.low > s.high {
		s.include(0, 1)
	}
	if size := max(-s.low, s.high); s.high-s.low <= size*1e-9 || size < 1e-300 {
		switch {
		case s.Log:
			s.low, s.high = s.low/2, s.high*2
		case size < 1e-300:
			s.low, s.high = 0, 1
		default:
			s.low, s.high = s.low-size/2, s.high+size/2
		}
	}
	if given := slices.DeleteFunc(slices.Clone(s.Ticks), func(x float64) bool { return !s.shows(x) }); len(given) > 0 {
		slices.Sort(given)
		return slices.Compact(given)
	}
	if s.Log && s.high/s.low > 5 {
		return s.logTicks()
	}
	return s.linearTicks()
}

// linearTicks returns multiples of 1, 2 or 5 times a power of ten, and widens the range to them where that costs little.
func (s *scale) linearTicks() (ticks []float64) {
	const slack = 1e-6
	least := (s.high - s.low) / 7
	if s.whole && s.high-s.low >= 1 {
		least = max(least, 1)
	}
	power := math.Pow(10, math.Floor(math.Log10(least)))
	step := power
	for _, factor := range []float64{2, 5, 10} {
		if step < least {
			step = factor * power
		}
	}
	first, last := math.Ceil(s.low/step-0.6), math.Floor(s.high/step+0.6)
	for i := first; i <= last; i++ {
		if x := i * step; !s.Log || x > slack*step {
			ticks = append(ticks, x)
			s.low, s.high = min(s.low, x), max(s.high, x)
		}
	}
	return ticks
}

func (s *scale) logTicks() (ticks []float64) {
	first, last := int(math.Floor(math.Log10(s.low))), int(math.Ceil(math.Log10(s.high)))
	factors := []float64{1}
	if s.high/s.low < 500 {
		factors = []float64{1, 2, 5}
	}
	low, high := s.low/1.3, s.high*1.3
	for power := first; power <= last; power += 1 + (last-first)/9 {
		for _, factor := range factors {
			if x := factor * math.Pow10(power); low <= x && x <= high {
				ticks = append(ticks, x)
				s.low, s.high = min(s.low, x), max(s.high, x)
			}
		}
	}
	return ticks
}

// apply sets up an axis of about the given length. Room is how much of it a label takes.
func (s *scale) apply(a *ruler, length vg.Length, room func(label string) vg.Length) {
	values := s.fixRange()
	a.Min, a.Max, a.title = s.low, s.high, fit(s.Label, length)
	a.log = s.Log
	ticks := make([]tick, len(values))
	for i, x := range values {
		ticks[i] = tick{Value: x, Label: s.label(x)}
	}
	if !s.Log && len(s.Ticks) == 0 {
		evenDecimals(ticks)
	}
	a.ticks = dropOverlapping(a, ticks, length, room)
}

// grid draws faint lines at the labelled ticks of the chosen axes.
func grid(ofX, ofY bool) painter {
	return func(c draw.Canvas, p *frame) {
		x, y := p.Transforms(&c)
		for _, t := range p.X.ticks {
			if ofX && t.Label != "" && t.Value > p.X.Min {
				c.StrokeLine2(gridLine, x(t.Value), c.Min.Y, x(t.Value), c.Max.Y)
			}
		}
		for _, t := range p.Y.ticks {
			if ofY && t.Label != "" && t.Value > p.Y.Min {
				c.StrokeLine2(gridLine, c.Min.X, y(t.Value), c.Max.X, y(t.Value))
			}
		}
	}
}

// between returns the value that lies a share of the way along the axis.
func (s *scale) between(share float64) float64 {
	if s.Log {
		return math.Pow(s.low, 1-share) * math.Pow(s.high, share)
	}
	return s.low + share*(s.high-s.low)
}
