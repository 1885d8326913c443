package mobile

import (
	"math"
	"slices"
	"testing"

	"github.com/twemu/twemu/sim"
)

func TestNeighboursAreTheCellsThatTouch(t *testing.T) {
	for cells := 1; cells <= 70; cells++ {
		s := Settings{Cells: cells}
		if cells%3 == 0 {
			s.Columns = new(2 + cells%7)
		}
		width := s.rowLength()
		centre := func(cell int) complex128 {
			row := cell / width
			return complex(float64(cell%width)+float64(row%2)/2, float64(row)*math.Sqrt(3)/2)
		}
		for cell, got := range hexagons(cells, width) {
			var want []sim.LP
			for other := range cells {
				if d := centre(cell) - centre(other); other != cell && math.Hypot(real(d), imag(d)) < 1.1 {
					want = append(want, sim.LP(other))
				}
			}
			if slices.Sort(got); !slices.Equal(got, want) || cells > 1 && len(got) == 0 {
				t.Fatalf("cell %d of %d has neighbours %v, want %v and at least one", cell, cells, got, want)
			}
		}
	}
}

func TestColumnsSetTheLayout(t *testing.T) {
	s := Defaults()
	for columns, neighbours := range map[int]int{4: 6, 8: 4, 16: 2, 99: 2} {
		s.Columns = &columns
		if got := len(New(s).Links(5)); got != neighbours {
			t.Errorf("in %d columns cell 5 has %d neighbours, want %d", columns, got, neighbours)
		}
	}
}

func TestCellsAreLinkedOnlyIfSomeCallMoves(t *testing.T) {
	s := Defaults()
	s.SlowResidence = sim.Time(math.Inf(1))
	if len(New(s).Links(0)) == 0 {
		t.Error("fast calls move, but there is no link")
	}
	if s.FastShare = 0; len(New(s).Links(0)) != 0 {
		t.Error("no call moves, but there is a link")
	}
}
