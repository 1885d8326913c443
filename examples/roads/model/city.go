package model

import "github.com/twemu/twemu/sim"

type direction uint8

const (
	east direction = iota
	south
	west
	north
	directions
)

// city is the map: its junctions, row by row.
type city []crossing

type crossing struct {
	x, y    int
	streets [directions]street
}

// street leads away from a junction. At the city's edge it is zero.
type street struct {
	to      sim.LP
	time    sim.Time // to drive it
	headway sim.Time // the least gap between vehicles that enter it
}

func (s street) exists() bool { return s.time > 0 }

// newCity lays out a grid with a few fast avenues and some roadworks.
func newCity(side int) city {
	const avenueEvery, roadworks = 6, 0.05
	random := sim.NewStream(1) // the same city in every run
	steps := [directions]struct{ x, y int }{east: {1, 0}, south: {0, 1}, west: {-1, 0}, north: {0, -1}}
	c := make(city, side*side)
	for i := range c {
		c[i].x, c[i].y = i%side, i/side
		for d, step := range steps {
			x, y := c[i].x+step.x, c[i].y+step.y
			if min(x, y) < 0 || max(x, y) >= side {
				continue
			}
			s := street{to: sim.LP(y*side + x), time: sim.Time(random.Uniform(20, 40)), headway: 6}
			switch {
			case step.x == 0 && x%avenueEvery == 0, step.y == 0 && y%avenueEvery == 0:
				s.time, s.headway = sim.Time(random.Uniform(10, 15)), 2
			case random.Chance(roadworks):
				s.headway = 90
			}
			c[i].streets[d] = s
		}
	}
	return c
}

// links gives each street's driving time as its lookahead: no vehicle is faster.
func (c city) links(from sim.LP) (links []sim.Link) {
	for _, s := range c[from].streets {
		if s.exists() {
			links = append(links, sim.Link{To: s.to, Lookahead: s.time})
		}
	}
	return links
}

// towards picks a direction that leads closer, more often along the longer leg.
func (c city) towards(from, to sim.LP, random *sim.Stream) direction {
	dx, dy := c[to].x-c[from].x, c[to].y-c[from].y
	across, down := max(dx, -dx), max(dy, -dy)
	switch sideways := random.IntN(across+down) < across; {
	case sideways && dx > 0:
		return east
	case sideways:
		return west
	case dy > 0:
		return south
	}
	return north
}
