package resource

import "github.com/twemu/twemu/units"

// Usage is what a resource, or a set of like resources, has served.
type Usage struct {
	Requests int64
	Busy     units.Duration // of the busiest in the set
	Waited   float64        // in picoseconds
}

// Include adds another resource to the set.
func (u *Usage) Include(other Usage) {
	u.Requests += other.Requests
	u.Busy = max(u.Busy, other.Busy)
	u.Waited += other.Waited
}

// Utilisation returns the share of a run for which the busiest resource was busy.
// Work still queued at the end of the run does not take it above one.
func (u Usage) Utilisation(elapsed units.Duration) float64 {
	return min(1, float64(u.Busy)/float64(max(elapsed, 1)))
}

// MeanWait returns how many seconds a request queued, on average.
func (u Usage) MeanWait() float64 {
	return u.Waited / float64(max(u.Requests, 1)) / float64(units.Second)
}
