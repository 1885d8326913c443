package mobile

import (
	"math"

	"github.com/twemu/twemu/sim"
)

// rowLength returns the number of cells in each row but the last.
func (s *Settings) rowLength() int {
	if s.Columns != nil {
		return min(*s.Columns, s.Cells)
	}
	return int(math.Ceil(math.Sqrt(float64(s.Cells))))
}

// hexagons lists the neighbours of each cell. Odd rows lie half a cell to the east.
func hexagons(cells, width int) [][]sim.LP {
	near := make([][]sim.LP, cells)
	for cell := range near {
		x, y := cell%width, cell/width
		west := x - 1 + y%2 // of the two cells that touch this one in the next row
		for _, at := range [][2]int{{x - 1, y}, {x + 1, y}, {west, y - 1}, {west + 1, y - 1}, {west, y + 1}, {west + 1, y + 1}} {
			if other := at[1]*width + at[0]; at[0] >= 0 && at[0] < width && other >= 0 && other < cells {
				near[cell] = append(near[cell], sim.LP(other))
			}
		}
	}
	return near
}
