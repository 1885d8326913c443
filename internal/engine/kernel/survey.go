package kernel

import (
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// Survey is what one sequential pass learns of a whole run. It holds for every protocol and placement.
type Survey struct {
	// Outcome has the history, the ending and the model's results. It has no times.
	Outcome *Outcome
	// Blocks divide the run, in order, into parts of about as many events each.
	Blocks []Block
	// Cuts are spread over the run, in order.
	Cuts []*Cut
	// Longest is the critical path. A chain goes from an event to those that it sends, and to the next at its LP.
	Longest Chain
	// Work is the seconds of all handlers, and WorkOf those of each LP's.
	Work   float64
	WorkOf []float64
	// Stated is the seconds of work that events have stated, for which a native run would spin.
	Stated float64
	// Irrevocable reports whether any event was.
	Irrevocable bool
}

// Chain is the most events, and the most seconds of work, on any chains to some point.
type Chain struct {
	Events  int64
	Seconds float64
}

func (c *Chain) join(other Chain) {
	if c.Events = max(c.Events, other.Events); other.Seconds > c.Seconds {
		c.Seconds = other.Seconds
	}
}

// Groups is the number of runs of neighbouring LPs by which a block tells where its work lies.
const Groups = 64

// Block describes the events from one simulated time until just before another.
type Block struct {
	From, Until event.Time
	Events      int64
	// Pending is the events that wait at its end.
	Pending int
	// Sends counts all, ToOthers those to another LP, and Far those to another eighth of the LPs.
	Sends, ToOthers, Far int64
	// Work is the seconds of the handlers, by group.
	Work [Groups]float64
}

// Add extends b by the block that follows it.
func (b *Block) Add(next *Block) {
	b.Until, b.Pending = next.Until, next.Pending
	b.Events, b.Sends, b.ToOthers, b.Far = b.Events+next.Events, b.Sends+next.Sends, b.ToOthers+next.ToOthers, b.Far+next.Far
	for group := range b.Work {
		b.Work[group] += next.Work[group]
	}
}

// Seconds returns the work of all groups.
func (b *Block) Seconds() (sum float64) {
	for _, work := range b.Work {
		sum += work
	}
	return sum
}

// Joined returns blocks made of the given ones, as near as can be to a length in events.
func Joined(blocks []Block, length int64) (joined []Block) {
	for i := range blocks {
		if last := len(joined) - 1; last >= 0 && joined[last].Events+blocks[i].Events/2 <= length {
			joined[last].Add(&blocks[i])
		} else {
			joined = append(joined, blocks[i])
		}
	}
	return joined
}

// Bounds on a survey, whose size does not grow with the length of the run.
const (
	shortestBlock = 16
	mostBlocks    = 1024
	fewestCuts    = 12
	mostCuts      = 192
	mostCutBytes  = 2 * units.GiB
	// Cuts take no more than so many bytes for each event so far, since fresh memory is slow to get.
	keptPerEvent = 4
	// Between two cuts lies an event for so many bytes of one, so that copying costs a tenth of the pass at most.
	copiedPerEvent = 20
)

// cutsAllowed returns how many of the latest cut's size may be kept.
func (s *Survey) cutsAllowed(events int64) int {
	size := max(s.Cuts[len(s.Cuts)-1].bytes, 1)
	return int(min(max(units.Bytes(keptPerEvent*events)/size, fewestCuts), mostCuts, max(mostCutBytes/size, 1)))
}

func (s *Survey) cutIsDue(events int64, startBytes units.Bytes) bool {
	if len(s.Cuts) == 0 {
		return events >= int64(startBytes/copiedPerEvent)
	}
	last := s.Cuts[len(s.Cuts)-1]
	return events-last.Events >= max(int64(last.bytes/copiedPerEvent), events/int64(s.cutsAllowed(events)))
}

// heavyFrom returns the work beyond which, before so many events, a heavy phase has begun. That gets a cut however short
// it is. Each such cut takes a quarter more work than the run has had, so there are few.
func (s *Survey) heavyFrom(events int64) float64 {
	const leastGrowth, heavier = 0.25, 4
	if len(s.Cuts) == 0 || s.Cuts[len(s.Cuts)-1].seconds == 0 {
		return math.Inf(1)
	}
	last := s.Cuts[len(s.Cuts)-1]
	return last.seconds * (1 + max(leastGrowth, heavier*float64(events-last.Events)/float64(max(last.Events, 1))))
}

// The distances of milestones from their cut, in events.
const nearestMilestone, farthestMilestone = 32, 1 << 21

// setMilestones gives one to each cut that is due, and returns when the next is.
func (s *Survey) setMilestones(now event.Time, events int64, seconds float64) (next int64) {
	next = math.MaxInt64
	for _, c := range s.Cuts {
		if since := events - c.Events; events >= c.due {
			c.Ahead = append(c.Ahead, Milestone{now, since, seconds - c.seconds})
			if c.due = events + since*2/5; since >= farthestMilestone {
				c.due = math.MaxInt64
			}
		}
		next = min(next, c.due)
	}
	return next
}

// makeRoom drops the cuts that leave the shortest gaps until one more is allowed. It returns one of them, if any, for reuse.
func (s *Survey) makeRoom(events int64) (dropped *Cut) {
	gap := func(i int) float64 { // as a share of the events, or half that of the work if that is more
		before, after := &Cut{}, &Cut{Events: events, seconds: s.Work}
		if i > 0 {
			before = s.Cuts[i-1]
		}
		if i+1 < len(s.Cuts) {
			after = s.Cuts[i+1]
		}
		return max(float64(after.Events-before.Events)/float64(events), (after.seconds-before.seconds)/max(s.Work, math.SmallestNonzeroFloat64)/2)
	}
	for len(s.Cuts) > 0 && len(s.Cuts) >= s.cutsAllowed(events) {
		least, shortest := 0, math.Inf(1)
		for i := range s.Cuts {
			if gap := gap(i); gap < shortest {
				least, shortest = i, gap
			}
		}
		dropped = s.Cuts[least]
		s.Cuts = slices.Delete(s.Cuts, least, least+1)
	}
	return dropped
}
