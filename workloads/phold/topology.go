package phold

import "github.com/twemu/twemu/sim"

// neighbours lists where each LP may send, or returns nil if that is anywhere.
func neighbours(topology string, lps int) [][]sim.LP {
	var of func(lp int) []int
	switch topology {
	case "ring":
		of = func(lp int) []int { return []int{(lp + 1) % lps, (lp + lps - 1) % lps} }
	case "hypercube":
		of = func(lp int) []int {
			near := []int{(lp ^ 1) % lps}
			for bit := 2; bit < lps; bit *= 2 {
				near = append(near, lp^bit)
			}
			return near
		}
	case "torus":
		width := squarestWidth(lps)
		of = func(lp int) []int {
			row := lp - lp%width
			return []int{row + (lp+1)%width, row + (lp+width-1)%width, (lp + width) % lps, (lp + lps - width) % lps}
		}
	default:
		return nil
	}
	all := make([][]sim.LP, lps)
	for lp := range all {
		for _, near := range of(lp) {
			all[lp] = append(all[lp], sim.LP(near))
		}
	}
	return all
}

// squarestWidth returns the shorter side of the squarest grid of n cells.
func squarestWidth(n int) (width int) {
	for side := 1; side*side <= n; side++ {
		if n%side == 0 {
			width = side
		}
	}
	return width
}
