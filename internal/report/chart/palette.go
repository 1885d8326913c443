package chart

import (
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// Okabe and Ito's colours, which stay apart for colour-blind readers, and a few of other lightness.
var (
	blue, vermilion, green = rgb(0x0072b2), rgb(0xd55e00), rgb(0x009e73)
	orange, purple, sky    = rgb(0xe69f00), rgb(0xcc79a7), rgb(0x56b4e9)
	yellow, ink            = rgb(0xf0e442), rgb(0x222222)
	slate, silver          = rgb(0x666666), rgb(0xcfcfcf)
	indigo                 = rgb(0x332288) // for lines, on which yellow is too faint

	palette = []color.Color{blue, vermilion, green, orange, purple, sky, slate, indigo}
)

var accountColours = map[string]color.Color{
	"useful_work": green, "running": green, "wasted_work": vermilion, "state_saving": yellow,
	"rollback": orange, "event_queue": sky, "communication": blue, "synchronisation": purple,
	"memory_stall": slate, "idle": silver,
}

// Colour returns the colour of the ith series of a chart, from zero.
func Colour(i int) color.Color { return palette[i%len(palette)] }

// AccountColour returns the colour that a time account, such as "useful_work" or
// "useful work", has in every chart. It is nil for any other name.
func AccountColour(name string) color.Color {
	return accountColours[strings.ReplaceAll(name, " ", "_")]
}

// Black is for a series that the others are measured against.
var Black color.Color = ink

// There is one shape fewer than colours, so that no pair recurs for 56 series.
var shapes = []draw.GlyphDrawer{
	draw.CircleGlyph{}, polygon{4, 0.125}, polygon{3, 0.25}, polygon{4, 0}, polygon{3, 0.75}, polygon{3, 0}, polygon{3, 0.5},
}

// polygon is a regular, filled marker whose first corner is a fraction of a turn from the east.
type polygon struct {
	corners int
	turn    float64
}

func (p polygon) DrawGlyph(c *draw.Canvas, style draw.GlyphStyle, centre vg.Point) {
	radius := style.Radius * vg.Length(1+3.5/float64(p.corners*p.corners)) // to look as large as the circle
	corners := make([]vg.Point, p.corners)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (p.turn + float64(i)/float64(p.corners)))
		corners[i] = centre.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius))
	}
	c.FillPolygon(style.Color, corners)
}

// shade returns the colour of a share from 0 to 1, on a scale that darkens steadily.
func shade(share float64) color.Color {
	stops := []color.RGBA{rgb(0xeef3c2), rgb(0xa5dbc0), sky, blue, rgb(0x0a2250)}
	position := min(max(share, 0), 1) * float64(len(stops)-1)
	i := min(int(position), len(stops)-2)
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*(position-float64(i))) }
	a, b := stops[i], stops[i+1]
	return color.RGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 0xff}
}
