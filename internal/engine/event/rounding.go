package event

import (
	"fmt"
	"math"
)

// FineDelay is the share of the clock below which a delay may lose over 1% to rounding.
const FineDelay = 0x1p-46

// Rounded counts the delays that a large clock could not add faithfully.
type Rounded struct {
	count int64
	// The earliest example. Its delay is zero if the model did the addition itself.
	lp         LP
	now, delay Time
}

// NoteDelay looks at a delay that is fine beside the clock.
func (r *Rounded) NoteDelay(lp LP, now, delay Time) {
	if math.Abs(float64(now+delay-now-delay)) > 0.01*float64(delay) {
		r.Merge(&Rounded{1, lp, now, delay})
	}
}

// NoteTime is NoteDelay for a time that the model has computed. Whole numbers are
// taken for the ticks of an integer clock, which are exact.
func (r *Rounded) NoteTime(lp LP, now, at Time) {
	if delay := float64(at - now); delay != math.Trunc(delay) {
		r.Merge(&Rounded{1, lp, now, 0})
	}
}

// Merge adds another count.
func (r *Rounded) Merge(other *Rounded) {
	count := r.count + other.count
	if r.count == 0 || other.count > 0 && other.now < r.now {
		*r = *other
	}
	r.count = count
}

// Warning describes the rounding, unless it is as rare among so many events as
// a random delay's being tiny by chance.
func (r *Rounded) Warning(events int64) string {
	const rare = 1000
	if r.count < 2 || r.count*rare < events {
		return ""
	}
	example := fmt.Sprintf("sends with a delay of only a few steps of %v", Time(math.Nextafter(float64(r.now), math.Inf(1)))-r.now)
	if r.delay > 0 {
		example = fmt.Sprintf("asks for a delay of %v and gets %v", r.delay, r.now+r.delay-r.now)
	}
	return fmt.Sprintf("delays are rounded, because the clock is too large beside them: LP %d, at time %v, %s; start the clock nearer zero, or use delays that are whole numbers",
		r.lp, r.now, example)
}
