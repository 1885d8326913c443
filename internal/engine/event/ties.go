package event

import (
	"fmt"
	"math"
)

// Ties is how a model wants events of the same time ordered.
//
// With priorities, a key's Depth has three parts. The level is the event's priority, or that of
// a cause at the same time if that is later. Then comes the depth within that level, and
// last the priority itself, which orders the effects that a late cause has held back.
type Ties[M any] struct {
	InOrder  bool
	Priority func(M) int // may be nil
}

const (
	levelShift, depthShift = 24, 8
	deepest                = 1<<(levelShift-depthShift) - 1
)

// Order applies the model's rules to the key of the nth send. Doing so again changes nothing.
func (f *Frame[M]) Order(n int) {
	s := &f.Sends[n]
	if f.Ties.InOrder {
		if s.Key.Serial = f.Serial + uint32(n); uint64(f.Serial)+uint64(n) >= math.MaxUint32 {
			panic(Misuse("has handled and sent 4 billion events, which is as many as InOrder can count for one LP"))
		}
	}
	if f.Ties.Priority != nil {
		s.Key.Depth = prioritised(&f.Key, s.Key.Time, f.Ties.Priority(s.Message))
	}
}

func prioritised(cause *Key, at Time, priority int) uint32 {
	if priority < math.MinInt8 || priority > math.MaxInt8 {
		panic(Misuse(fmt.Sprintf("sends a message of priority %d; the model's Priority must give %d to %d", priority, math.MinInt8, math.MaxInt8)))
	}
	own := uint32(priority - math.MinInt8)
	switch {
	case at != cause.Time || own > cause.Depth>>levelShift:
		return own<<levelShift | own
	case cause.Depth>>depthShift&deepest == deepest:
		panic(Misuse(fmt.Sprintf("ends a chain of %d events without delay, which is the longest that a model with priorities may have; give some event in it a delay", deepest)))
	}
	return (cause.Depth>>depthShift+1)<<depthShift | own
}
