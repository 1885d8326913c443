package tracefile

// Progress is told what share of a piece of reading is done.
type Progress func(share float64)

// part returns the Progress of a step that takes the whole from one share to another.
// The shares are rough ones, of the time that a large trace takes.
func (p Progress) part(from, to float64) Progress {
	return func(share float64) { p(from + (to-from)*share) }
}

// count reports now and then that so many of all events are done.
func (p Progress) count(done, all int) {
	if isDue(done) {
		p(float64(done) / float64(all))
	}
}

func isDue(events int) bool { return events%4096 == 0 }
