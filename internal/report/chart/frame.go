package chart

import (
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is two axes and what is painted between them. Gonum's own would add its PDF
// and bitmap writers to every build.
type frame struct {
	X, Y     ruler
	painters []painter
}

type painter func(draw.Canvas, *frame)

// ruler is an axis as it is drawn. One without ticks is not.
type ruler struct {
	Min, Max float64
	title    string
	ticks    []tick
	// upright turns the labels of the horizontal axis, and downwards reverses the vertical one.
	log, upright, downwards bool
	// padding keeps the data off the axis.
	padding vg.Length
}

type tick struct {
	Value float64
	Label string // empty for a minor tick
}

const tickLength, labelGap, titleGap vg.Length = 4, 2, 4

// Norm returns how far along the axis a value lies, from 0 to 1.
func (r *ruler) Norm(value float64) float64 {
	share := (value - r.Min) / (r.Max - r.Min)
	if r.log {
		share = (math.Log(value) - math.Log(r.Min)) / (math.Log(r.Max) - math.Log(r.Min))
	}
	if r.downwards {
		return 1 - share
	}
	return share
}

// depth returns the room that the axis takes beside the data.
func (r *ruler) depth(vertical bool) vg.Length {
	if r.ticks == nil {
		return 0
	}
	depth := r.padding + tickLength + labelGap + r.labelRoom(vertical || r.upright)
	if r.title != "" {
		depth += titleGap + textSize + 2
	}
	return depth
}

func (r *ruler) labelRoom(lengthwise bool) (room vg.Length) {
	if !lengthwise {
		return textSize + 1
	}
	for _, t := range r.ticks {
		room = max(room, textWidth(t.Label))
	}
	return room
}

func (f *frame) Add(painters ...painter) { f.painters = append(f.painters, painters...) }

// DataCanvas returns the part of c that lies between the axes. It leaves room for the outermost labels.
func (f *frame) DataCanvas(c draw.Canvas) draw.Canvas {
	data := draw.Crop(c, f.Y.depth(true), 0, f.X.depth(false), -textSize/2)
	for _, t := range f.X.ticks {
		if share := vg.Length(f.X.Norm(t.Value)); !f.X.upright && share > 0.5 {
			data.Max.X = min(data.Max.X, data.Min.X+(c.Max.X-textWidth(t.Label)/2-data.Min.X)/share)
		}
	}
	return data
}

// Transforms returns where values lie on the data's canvas.
func (f *frame) Transforms(c *draw.Canvas) (x, y func(float64) vg.Length) {
	return func(v float64) vg.Length { return c.X(f.X.Norm(v)) }, func(v float64) vg.Length { return c.Y(f.Y.Norm(v)) }
}

func (f *frame) Draw(c draw.Canvas) {
	data := f.DataCanvas(c)
	for _, paint := range f.painters {
		paint(data, f)
	}
	x, y := f.Transforms(&data)
	below, left := data.Min.Y-f.X.padding, data.Min.X-f.Y.padding
	style := textStyle(textSize, draw.XCenter, draw.YTop)
	if f.X.upright {
		style = turned(textStyle(textSize, draw.XRight, draw.YCenter))
	}
	f.X.draw(c, style, func(value float64, out vg.Length) vg.Point { return vg.Point{X: x(value), Y: below - out} })
	f.Y.draw(c, textStyle(textSize, draw.XRight, draw.YCenter), func(value float64, out vg.Length) vg.Point { return vg.Point{X: left - out, Y: y(value)} })
	c.FillText(textStyle(textSize, draw.XCenter, draw.YBottom), vg.Point{X: data.Center().X, Y: c.Min.Y}, f.X.title)
	c.FillText(turned(textStyle(textSize, draw.XCenter, draw.YTop)), vg.Point{X: c.Min.X, Y: data.Center().Y}, f.Y.title)
}

func turned(style text.Style) text.Style {
	style.Rotation = math.Pi / 2
	return style
}

// draw is given the point that lies at a value, and so far out from the axis.
func (r *ruler) draw(c draw.Canvas, style text.Style, at func(value float64, out vg.Length) vg.Point) {
	if r.ticks == nil {
		return
	}
	c.StrokeLines(thinLine, []vg.Point{at(r.Min, 0), at(r.Max, 0)})
	for _, t := range r.ticks {
		length := tickLength
		if t.Label == "" {
			length /= 2
		}
		c.StrokeLines(thinLine, []vg.Point{at(t.Value, 0), at(t.Value, length)})
		c.FillText(style, at(t.Value, tickLength+labelGap), t.Label)
	}
}
