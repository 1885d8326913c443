// Package grid is the geometry of models whose LPs lie in rows, numbered row by row.
package grid

import "github.com/twemu/twemu/sim"

// Directions index the neighbours of an LP on a torus.
const (
	East = iota
	North
	West
	South
	Directions
)

// Torus returns the neighbours of each LP on a grid whose edges wrap round.
func Torus(width, height int) [][Directions]sim.LP {
	lps := width * height
	near := make([][Directions]sim.LP, lps)
	for lp := range near {
		row := lp - lp%width
		near[lp] = [Directions]sim.LP{
			East:  sim.LP(row + (lp+1)%width),
			North: sim.LP((lp + width) % lps),
			West:  sim.LP(row + (lp+width-1)%width),
			South: sim.LP((lp + lps - width) % lps),
		}
	}
	return near
}

// Links returns a link to each of the LPs, all with one lookahead.
func Links(lps []sim.LP, lookahead sim.Time) []sim.Link {
	links := make([]sim.Link, len(lps))
	for i, to := range lps {
		links[i] = sim.Link{To: to, Lookahead: lookahead}
	}
	return links
}
