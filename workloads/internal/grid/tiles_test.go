package grid

import (
	"flag"
	"image"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/sim"
)

func init() { _ = flag.Set("rapid.seed", "1") }

// patches returns the number of LPs of each processor, and the box around them.
func patches(width, lps, procs int) (loads []int, boxes []image.Rectangle) {
	loads, boxes = make([]int, procs), make([]image.Rectangle, procs)
	for lp := range lps {
		home, x, y := Tiles(width)(sim.LP(lp), lps, procs), lp%width, lp/width
		loads[home]++
		boxes[home] = boxes[home].Union(image.Rect(x, y, x+1, y+1))
	}
	return loads, boxes
}

func TestTilesDifferByAtMostOneLP(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width, lps := rapid.IntRange(1, 70).Draw(t, "width"), rapid.IntRange(1, 2100).Draw(t, "lps")
		if loads, _ := patches(width, lps, rapid.IntRange(1, 1100).Draw(t, "procs")); slices.Max(loads)-slices.Min(loads) > 1 {
			t.Fatalf("loads are %v", loads)
		}
	})
}

func TestTilesAreRectanglesWhereTheyCanBe(t *testing.T) {
	for _, c := range [][3]int{{8, 4, 2}, {8, 4, 4}, {8, 4, 8}, {8, 4, 16}, {8, 4, 32}, {4, 8, 16}, {4, 4, 8}, {16, 16, 8}, {64, 32, 32}} {
		loads, boxes := patches(c[0], c[0]*c[1], c[2])
		for proc, box := range boxes {
			if box.Dx()*box.Dy() != loads[proc] {
				t.Errorf("%d x %d on %d: %d LPs are strewn over %v", c[0], c[1], c[2], loads[proc], box)
			}
		}
	}
}

func TestTilesAreCompact(t *testing.T) {
	for _, size := range [][2]int{{64, 32}, {20, 20}} {
		for procs := 1; procs <= 64; procs++ {
			loads, boxes := patches(size[0], size[0]*size[1], procs)
			for proc, box := range boxes {
				if side := math.Sqrt(float64(loads[proc])); float64(box.Dx()+box.Dy()) > 2.5*side+3 {
					t.Errorf("%v on %d: %d LPs are strewn over %v", size, procs, loads[proc], box)
				}
			}
		}
	}
}
