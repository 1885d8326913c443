package kernel

import "github.com/twemu/twemu/internal/engine/event"

// Ending is why a run is over. Its values are promised, as a field of results.
type Ending string

// The ways in which a run ends.
const (
	ReachedEnd  Ending = "reached_end"
	Stopped     Ending = "stopped"
	OutOfEvents Ending = "out_of_events"
)

// ending is one processor's part in that.
type ending struct {
	latest  event.Time // of the events committed
	stop    event.Key
	stopped bool
	// left is its share of the events that committed ones have sent, and that were not handled.
	left int64
}

// StopAt notes that a handler has stopped the run, at an event that nothing can precede any more.
func (pt *Partition[S, M]) StopAt(key *event.Key) { pt.ending.stop, pt.ending.stopped = *key, true }

// HasStopped returns the event at which this processor stopped the run, if it did.
func (pt *Partition[S, M]) HasStopped() (event.Key, bool) { return pt.ending.stop, pt.ending.stopped }

// Leave adds to the count of the events that are never handled. Only its sum over all processors need be right.
func (pt *Partition[S, M]) Leave(events int) { pt.ending.left += int64(events) }

func howItEnded(byProc []summary, end event.Time) (Ending, event.Time) {
	var all ending
	for _, s := range byProc {
		if s.ending.stopped {
			return Stopped, s.ending.stop.Time
		}
		all.latest, all.left = max(all.latest, s.ending.latest), all.left+s.ending.left
	}
	if all.left == 0 {
		return OutOfEvents, all.latest
	}
	return ReachedEnd, end
}
