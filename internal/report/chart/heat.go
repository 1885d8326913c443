package chart

import (
	"fmt"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Heat is a matrix of colours, with its scale beside it.
type Heat struct {
	Title                 string
	Rows, Columns         []string
	RowLabel, ColumnLabel string
	// Values is indexed by row, from the top, and then by column. NaN stays white.
	Values [][]float64
	// Scale is the axis of the colours.
	Scale Axis
}

// SVG draws the chart.
func (h Heat) SVG() ([]byte, error) {
	const height, scaleWidth, stripWidth vg.Length = 320, 85, 12
	if len(h.Values) != len(h.Rows) {
		return nil, fmt.Errorf("the matrix has %d rows and %d names for them", len(h.Values), len(h.Rows))
	}
	values := newScale(h.Scale)
	for _, row := range h.Values {
		if len(row) != len(h.Columns) {
			return nil, fmt.Errorf("a row of the matrix has %d values for %d columns", len(row), len(h.Columns))
		}
		values.include(row...)
	}
	strip := new(frame)
	values.apply(&strip.Y, height-40, oneAboveOther)
	strip.Add(paintStrip)

	p, rows := new(frame), fitAll(h.Rows, width/4)
	nameAxis(&p.X, h.ColumnLabel, fitAll(h.Columns, width/4), width-scaleWidth-50-widest(rows), sideBySide)
	nameAxis(&p.Y, h.RowLabel, rows, height-40, func(string) vg.Length { return lineHeight })
	p.Y.downwards = true
	p.Add(h.painter(values, strip.Y))
	return render(h.Title, nil, height, func(c draw.Canvas) {
		matrix := draw.Crop(c, 0, -scaleWidth, 0, 0)
		p.Draw(matrix)
		beside := draw.Crop(c, 0, 0, p.DataCanvas(matrix).Min.Y-c.Min.Y, 0)
		beside.Min.X = c.Max.X - stripWidth - (strip.DataCanvas(beside).Min.X - c.Min.X)
		strip.Draw(beside)
	})
}

// cellOverlap is how far a patch reaches under its later neighbours, lest the background shine between them.
const cellOverlap vg.Length = 0.3

func (h Heat) painter(values *scale, colours ruler) painter {
	return func(c draw.Canvas, p *frame) {
		x, y := p.Transforms(&c)
		for i, row := range h.Values {
			for j, value := range row {
				if values.shows(value) {
					fill(c, shade(colours.Norm(value)), vg.Point{X: x(float64(j) - 0.5), Y: y(float64(i) - 0.5)},
						vg.Point{X: x(float64(j)+0.5) + cellOverlap, Y: y(float64(i)+0.5) - cellOverlap})
				}
			}
		}
	}
}

func paintStrip(c draw.Canvas, _ *frame) {
	const steps = 64
	for i := range steps {
		from, to := float64(i)/steps, float64(i+1)/steps
		fill(c, shade((from+to)/2), vg.Point{X: c.Min.X, Y: c.Y(from)}, vg.Point{X: c.Max.X, Y: c.Y(to) + 2*cellOverlap})
	}
}
