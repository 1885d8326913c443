package grid

import (
	"math"

	"github.com/twemu/twemu/sim"
)

// Tiles gives each processor a compact patch of a grid of the given width, whose
// last row may be short. Patches differ by at most one LP, and are rectangles
// where a fairly square one tiles the grid.
//
// The grid is cut into bands of rows, each holding exactly the LPs of a run of
// processors; within a band, LPs are dealt out column by column.
func Tiles(width int) sim.Placement {
	return func(lp sim.LP, lps, procs int) int {
		procs = min(procs, lps)
		at, bands := int(lp), bandCount(width, lps, procs)
		band := ((sim.Blocks(lp, lps, procs)+1)*bands - 1) / procs
		firstOf := func(band int) int { return (band*procs/bands*lps + procs - 1) / procs }
		first, limit := firstOf(band), firstOf(band+1)

		// leftOf counts the LPs below n that lie in columns before x.
		leftOf := func(n, x int) int { return n/width*x + min(n%width, x) }
		column := at % width
		rank := first + leftOf(limit, column) - leftOf(first, column) + (at-first)/width
		return sim.Blocks(sim.LP(rank), lps, procs)
	}
}

// bandCount returns the number of bands that gives the squarest patches. It
// accepts sides of up to four to one if that makes them exact rectangles.
func bandCount(width, lps, procs int) int {
	height := (lps + width - 1) / width
	square := math.Sqrt(float64(procs*height) / float64(width))
	most := min(procs, height)
	best, shortest := min(max(int(math.Round(square)), 1), most), math.MaxInt
	for bands := int(math.Ceil(square / 2)); bands <= min(int(2*square), most); bands++ {
		exact := procs%bands == 0 && lps%(bands*width) == 0 && width%(procs/bands) == 0
		if cut := bands*width + procs/bands*height; exact && cut < shortest {
			best, shortest = bands, cut
		}
	}
	return best
}
