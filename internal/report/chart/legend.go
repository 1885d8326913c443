package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// key is an entry of a legend. One without a name is not shown.
type key struct {
	name   string
	width  vg.Length // of the sample
	sample func(c draw.Canvas, left, right vg.Point)
}

const sampleGap, keyGap vg.Length = 4, 12

// legend is rows of keys, which stand above the plot.
type legend [][]key

func layOut(keys []key) (rows legend) {
	const room = width - 2*margin
	for _, k := range keys {
		if k.name == "" {
			continue
		}
		k.name = fit(k.name, room-k.width-sampleGap)
		if len(rows) == 0 || rowWidth(rows[len(rows)-1])+keyGap+k.extent() > room {
			rows = append(rows, nil)
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], k)
	}
	return rows
}

func (k key) extent() vg.Length { return k.width + sampleGap + textWidth(k.name) }

func rowWidth(row []key) vg.Length {
	sum := -keyGap
	for _, k := range row {
		sum += keyGap + k.extent()
	}
	return sum
}

func (l legend) height() vg.Length { return vg.Length(len(l)) * lineHeight }

func (l legend) draw(c draw.Canvas, bottom vg.Length) {
	for i, row := range l {
		at := vg.Point{X: (width - rowWidth(row)) / 2, Y: bottom + l[i:].height() - lineHeight/2}
		for _, k := range row {
			k.sample(c, at, at.Add(vg.Point{X: k.width}))
			c.FillText(textStyle(textSize, draw.XLeft, draw.YCenter), at.Add(vg.Point{X: k.width + sampleGap, Y: 1}), k.name)
			at.X += k.extent() + keyGap
		}
	}
}
