package chart

import (
	"cmp"
	"fmt"
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Lines is curves, or a scatter plot.
type Lines struct {
	Title      string
	X, Y       Axis
	Series     []Series
	References []Reference
	// SameRange gives both axes one range, so that y = x is the diagonal.
	SameRange bool
}

// Series is one curve. Its points are joined in the order given; NaN leaves a gap.
type Series struct {
	// Name is its entry in the legend, if any.
	Name string
	X, Y []float64
	// Error is the half length of each point's error bar, or nil.
	Error  []float64
	Style  Style
	Dashed bool
	// Colour is by default the next of the palette.
	Colour color.Color
}

// Style is how a series is drawn.
type Style uint8

// The styles. A thin line suits many curves, and dots suit many points.
const (
	LineAndPoints Style = iota
	Line
	Points
	ThinLine
	Dots
)

// Reference is the dotted line y = Slope·x + Intercept. One with a slope is cut
// to the range of the data; a level one widens the range to be seen.
type Reference struct {
	Name             string
	Slope, Intercept float64
}

var referenceLine = draw.LineStyle{Color: slate, Width: 0.9, Dashes: []vg.Length{1.5, 2.5}}

const lineSample vg.Length = 22

// SVG draws the chart.
func (l Lines) SVG() ([]byte, error) {
	x, y := newScale(l.X), newScale(l.Y)
	p := new(frame)
	p.Add(grid(true, true))
	for _, r := range l.References {
		if r.Slope == 0 {
			y.include(r.Intercept)
		}
		p.Add(r.painter(x, y))
	}
	var keys []key
	for i, s := range l.Series {
		if len(s.X) != len(s.Y) {
			return nil, fmt.Errorf("series %q has %d x and %d y values", s.Name, len(s.X), len(s.Y))
		}
		for j := range s.X {
			if e := errorAt(s.Error, j); x.shows(s.X[j]) && y.shows(s.Y[j]) {
				x.include(s.X[j])
				y.include(s.Y[j], s.Y[j]-e, s.Y[j]+e)
			}
		}
		c := newCurve(s, i, x, y)
		p.Add(c.paint)
		keys = append(keys, key{s.Name, lineSample, c.sample})
	}
	for _, r := range l.References {
		keys = append(keys, key{r.Name, lineSample, func(c draw.Canvas, left, right vg.Point) {
			c.StrokeLines(referenceLine, []vg.Point{left, right})
		}})
	}
	height := plotHeight
	if l.SameRange {
		x.include(y.low, y.high)
		y.include(x.low, x.high)
		height = width * 0.8
	}
	x.apply(&p.X, width-80, sideBySide)
	y.apply(&p.Y, height-35, oneAboveOther)
	p.X.padding, p.Y.padding = 4, 4 // keeps markers off the axes
	return render(l.Title, keys, height, p.Draw)
}

func (r Reference) painter(x, y *scale) painter {
	return func(c draw.Canvas, p *frame) {
		const pieces = 64 // on a logarithmic axis the line may be curved
		var points []vg.Point
		for i := range pieces + 1 {
			at := x.between(float64(i) / pieces)
			if value := r.Slope*at + r.Intercept; y.shows(value) && drawable(p.Y.Norm(value)) {
				points = append(points, vg.Point{X: c.X(p.X.Norm(at)), Y: c.Y(p.Y.Norm(value))})
			}
		}
		c.StrokeLines(referenceLine, c.ClipLinesY(points)...)
	}
}

// curve is a series ready to be drawn.
type curve struct {
	Series
	x, y   *scale
	line   draw.LineStyle
	marker draw.GlyphStyle
}

func newCurve(s Series, i int, x, y *scale) curve {
	s.Colour = cmp.Or(s.Colour, Colour(i))
	c := curve{
		Series: s, x: x, y: y, line: draw.LineStyle{Color: s.Colour, Width: 1.5},
		marker: draw.GlyphStyle{Color: s.Colour, Radius: 2.8, Shape: shapes[i%len(shapes)]},
	}
	if s.Style == ThinLine {
		c.line.Width = 0.7
	}
	if s.Style == Dots {
		c.Style, c.marker.Radius, c.marker.Shape = Points, 1.6, shapes[0]
	}
	if s.Dashed {
		c.line.Dashes = []vg.Length{5, 3}
	}
	return c
}

func (s curve) paint(c draw.Canvas, p *frame) {
	x, y := p.Transforms(&c)
	var run []vg.Point
	for i := range s.X {
		if !s.x.shows(s.X[i]) || !s.y.shows(s.Y[i]) {
			s.stroke(c, run, run)
			run = nil
			continue
		}
		at := vg.Point{X: x(s.X[i]), Y: y(s.Y[i])}
		if e := errorAt(s.Error, i); e > 0 {
			errorBar(c, s.Colour, vg.Point{X: at.X, Y: y(s.y.clamp(s.Y[i] - e))}, vg.Point{X: at.X, Y: y(s.y.clamp(s.Y[i] + e))})
		}
		run = append(run, at)
	}
	s.stroke(c, run, run)
}

func (s curve) sample(c draw.Canvas, left, right vg.Point) {
	s.stroke(c, []vg.Point{left, right}, []vg.Point{left.Add(right).Scale(0.5)})
}

// stroke draws a line and markers as the style asks. A lone point always gets its marker.
func (s curve) stroke(c draw.Canvas, line, markers []vg.Point) {
	if s.Style != Points && len(line) > 1 {
		c.StrokeLines(s.line, line)
	}
	if s.Style == Points || s.Style == LineAndPoints || len(line) == 1 {
		for _, at := range markers {
			c.DrawGlyphNoClip(s.marker, at)
		}
	}
}
