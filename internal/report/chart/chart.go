// Package chart draws lines, bars and matrices as SVG, in one style that is fit
// for a paper. A value that cannot be shown, such as NaN, is left out.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"image/color"
	"math"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Chart is any of [Lines], [Bars] and [Heat].
type Chart interface {
	// SVG returns one svg element, which can be a file or part of a page.
	SVG() ([]byte, error)
}

// Sizes are in points. Shrunk to a paper's column, the text is still legible.
const (
	width      vg.Length = 440
	plotHeight vg.Length = 250
	margin     vg.Length = 6
	textSize   vg.Length = 11
	lineHeight vg.Length = 15
)

var (
	thinLine = draw.LineStyle{Color: ink, Width: 0.7}
	gridLine = draw.LineStyle{Color: rgb(0xe4e4e4), Width: 0.5}
)

var plainText = text.Plain{Fonts: font.NewCache(liberation.Collection())}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: y, Handler: plainText,
	}
}

func textWidth(s string) vg.Length { return textStyle(textSize, 0, 0).Width(s) }

// fit makes one line of s that XML allows, with its middle cut out if it is wider than room.
func fit(s string, room vg.Length) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, s))
	const mostKept = 200
	s = string(runes)
	for keep := min(len(runes)-1, mostKept); keep > 0 && textWidth(s) > room; keep-- {
		s = string(runes[:(keep+1)/2]) + "…" + string(runes[len(runes)-keep/2:])
	}
	return s
}

// render stacks a title, a legend and a body of the given height, so that none covers another.
func render(title string, keys []key, height vg.Length, body func(draw.Canvas)) ([]byte, error) {
	const titleSize = textSize + 1
	legend := layOut(keys)
	above := legend.height() + margin
	if title != "" {
		above += lineHeight + margin
	}
	canvas := vgsvg.New(width, above+height+2*margin)
	c := draw.New(canvas)
	fill(c, color.White, c.Min, c.Max)
	c = draw.Crop(c, margin, -2*margin, margin, -margin)
	title = fit(title, c.Size().X*textSize/titleSize)
	if title != "" {
		c.FillText(textStyle(titleSize, draw.XCenter, draw.YTop), vg.Point{X: width / 2, Y: c.Max.Y}, title)
	}
	legend.draw(c, c.Min.Y+height+margin)
	body(draw.Crop(c, 0, 0, 0, -above))

	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return nil, fmt.Errorf("drawing a chart: %w", err)
	}
	svg := out.Bytes()[bytes.Index(out.Bytes(), []byte("<svg")):]
	// Arial and Helvetica have the same widths as the font that the layout was measured in.
	svg = bytes.ReplaceAll(svg, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
	if title != "" {
		svg = bytes.Replace(svg, []byte(">"), []byte("><title>"+html.EscapeString(title)+"</title>"), 1)
	}
	return svg, nil
}

// fill paints the rectangle that has a and b as opposite corners.
func fill(c draw.Canvas, colour color.Color, a, b vg.Point) {
	c.FillPolygon(colour, []vg.Point{a, {X: a.X, Y: b.Y}, b, {X: b.X, Y: a.Y}})
}

// errorBar draws an error bar from a to b, which lie on a horizontal or a vertical line.
func errorBar(c draw.Canvas, colour color.Color, a, b vg.Point) {
	tip := vg.Point{X: 2.5}
	if a.X != b.X {
		tip = vg.Point{Y: 2.5}
	}
	c.StrokeLines(draw.LineStyle{Color: colour, Width: 0.8},
		[]vg.Point{a, b}, []vg.Point{a.Sub(tip), a.Add(tip)}, []vg.Point{b.Sub(tip), b.Add(tip)})
}

// drawable rejects NaN and the infinities, and leaves room for sums and differences.
func drawable(x float64) bool { return math.Abs(x) < 1e300 }

// errorAt returns the half length of the ith error bar, or zero if there is none.
func errorAt(errors []float64, i int) float64 {
	if i >= len(errors) || !drawable(errors[i]) {
		return 0
	}
	return math.Abs(errors[i])
}
