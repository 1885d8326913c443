package mobile

import "github.com/twemu/twemu/sim"

// The classes of grain.
const (
	releasing = iota
	allocating
)

func class(call Message) int {
	if call.kind == arrive || call.kind == enter {
		return allocating
	}
	return releasing
}

// grains is the work of each kind of event.
type grains struct {
	release  sim.Work   // also that of turning a call away
	allocate []sim.Work // by the number of channels already busy
	expected [2]sim.Work
}

func newGrains(s Settings) grains {
	release, first, last := s.Grain[0], s.Grain[0], s.Grain[0]
	if len(s.Grain) > 1 {
		first, last = s.Grain[1], s.Grain[2]
	}
	allocation := func(busy float64) sim.Work { return between(first, last, busy/float64(max(s.Channels-1, 1))) }
	g := grains{release: release, allocate: make([]sim.Work, s.Channels)}
	for busy := range g.allocate {
		g.allocate[busy] = allocation(float64(busy))
	}

	// What a scheduler may expect: a call that gets in sees, on average, the
	// load that one channel fewer would carry. Hand-offs hardly change that.
	load := float64(s.Holding / s.Interarrival)
	admitted := allocation(min(load*(1-erlangB(load, s.Channels-1)), float64(s.Channels-1)))
	g.expected = [2]sim.Work{releasing: release, allocating: between(admitted, release, erlangB(load, s.Channels))}
	return g
}

// between returns the work that lies the given share of the way from a to b.
func between(a, b sim.Work, share float64) sim.Work {
	return sim.Work{
		Time:         a.Time + sim.Duration(float64(b.Time-a.Time)*share),
		Instructions: a.Instructions + int64(float64(b.Instructions-a.Instructions)*share),
	}
}

// erlangB returns the chance that a call finds every channel busy.
func erlangB(load float64, channels int) float64 {
	blocking := 1.0
	for n := 1; n <= channels; n++ {
		lost := float64(load * blocking)
		blocking = lost / (float64(n) + lost)
	}
	return blocking
}
