package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Bars has, for each category, a bar of each series: side by side, or stacked.
type Bars struct {
	Title         string
	Categories    []string
	CategoryLabel string
	// Value is the axis along the bars. Unless it is logarithmic it includes zero.
	Value   Axis
	Series  []BarSeries
	Stacked bool
	// Horizontal lists the categories from the top down, which suits long names.
	Horizontal bool
}

// BarSeries has a value for each category. NaN leaves a bar out.
type BarSeries struct {
	Name   string
	Values []float64
	// Error is the half length of each bar's error bar, or nil.
	Error []float64
	// Colour is by default the [AccountColour] of Name, or else the next of the palette.
	Colour color.Color
}

// bar is a rectangle in the units of the axes.
type bar struct {
	centre, breadth float64
	from, to, err   float64
	colour          color.Color
}

// SVG draws the chart.
func (b Bars) SVG() ([]byte, error) {
	b.Series = slices.Clone(b.Series)
	var keys []key
	for i, s := range b.Series {
		if len(s.Values) != len(b.Categories) {
			return nil, fmt.Errorf("series %q has %d values for %d categories", s.Name, len(s.Values), len(b.Categories))
		}
		colour := cmp.Or(s.Colour, AccountColour(s.Name), Colour(i))
		b.Series[i].Colour = colour
		keys = append(keys, key{s.Name, 10, func(c draw.Canvas, left, right vg.Point) {
			fill(c, colour, left.Sub(vg.Point{Y: 5}), right.Add(vg.Point{Y: 5}))
		}})
	}
	b.Value.Zero = true
	values, bars := newScale(b.Value), b.bars()
	for _, r := range bars {
		values.include(r.to, r.to-r.err, r.to+r.err)
	}
	if values.Log {
		values.include(values.low / 2) // or the shortest bar would have no length
	}
	p := new(frame)
	height := b.setAxes(p, values)
	p.Add(grid(b.Horizontal, !b.Horizontal), b.painter(bars, values))
	return render(b.Title, keys, height, p.Draw)
}

func (b Bars) bars() (bars []bar) {
	breadth := 0.75
	if b.Stacked && len(b.Categories) > 32 {
		breadth = 1 // gaps this fine would only flicker
	}
	for category := range b.Categories {
		var above, below float64
		for i, s := range b.Series {
			value := s.Values[category]
			if !drawable(value) {
				continue
			}
			r := bar{centre: float64(category), breadth: breadth, to: value, err: errorAt(s.Error, category), colour: s.Colour}
			switch {
			case !b.Stacked:
				r.breadth /= float64(len(b.Series))
				r.centre += (float64(i)+0.5)*r.breadth - breadth/2
			case value < 0:
				r.from, r.to, below = below, below+value, below+value
			default:
				r.from, r.to, above = above, above+value, above+value
			}
			bars = append(bars, r)
		}
	}
	return bars
}

// setAxes returns the height that the plot needs.
func (b Bars) setAxes(p *frame, values *scale) vg.Length {
	const below, length, tallest = 38, width - 80, 900
	if b.Horizontal {
		names, each := fitAll(b.Categories, width*0.45), lineHeight+3
		if !b.Stacked {
			each = max(each, 10*vg.Length(len(b.Series)))
		}
		height := min(max(each*vg.Length(len(names)), 2*lineHeight), max(tallest, textSize*vg.Length(len(names))))
		nameAxis(&p.Y, b.CategoryLabel, names, height, func(string) vg.Length { return 0 })
		p.Y.downwards = true
		values.apply(&p.X, width-45-widest(names), sideBySide)
		return height + below
	}
	names, room, height := fitAll(b.Categories, width*0.3), sideBySide, plotHeight
	if w := widest(names); w > 3*textSize && (w+4)*vg.Length(len(names)) > length {
		p.X.upright, room, height = true, oneAboveOther, height+w
	}
	nameAxis(&p.X, b.CategoryLabel, names, length, room)
	values.apply(&p.Y, plotHeight-below, oneAboveOther)
	return height
}

func widest(names []string) (most vg.Length) {
	for _, name := range names {
		most = max(most, textWidth(name))
	}
	return most
}

func (b Bars) painter(bars []bar, values *scale) painter {
	return func(c draw.Canvas, p *frame) {
		x, y := p.Transforms(&c)
		at := func(category, value float64) vg.Point {
			if b.Horizontal {
				return vg.Point{X: x(values.clamp(value)), Y: y(category)}
			}
			return vg.Point{X: x(category), Y: y(values.clamp(value))}
		}
		for _, r := range bars {
			fill(c, r.colour, at(r.centre-r.breadth/2, r.from), at(r.centre+r.breadth/2, r.to))
		}
		for _, r := range bars {
			if r.err > 0 {
				errorBar(c, ink, at(r.centre, r.to-r.err), at(r.centre, r.to+r.err))
			}
		}
		if values.low < 0 {
			c.StrokeLines(thinLine, []vg.Point{at(-0.5, 0), at(float64(len(b.Categories))-0.5, 0)})
		}
	}
}
