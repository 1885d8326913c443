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
	// load that one channel fewer would carry.
	load := offeredLoad(s)
	admitted := allocation(min(load*(1-erlangB(load, s.Channels-1)), float64(s.Channels-1)))
	g.expected = [2]sim.Work{releasing: release, allocating: between(admitted, release, erlangB(load, s.Channels))}
	return g
}

// offeredLoad returns the Erlangs that new calls and hand-offs offer a cell. A
// dropped call offers no more, so load and blocking are solved for together.
func offeredLoad(s Settings) (load float64) {
	newCalls := float64(s.Holding / s.Interarrival)
	if s.Cells == 1 {
		return newCalls
	}
	low, high := 0.0, 1.0
	for range 20 {
		blocking := float64((low + high) / 2)
		survives := func(residence sim.Time) float64 { return 1 / (1 + float64(blocking*float64(s.Holding/residence))) }
		load = newCalls * (float64(s.FastShare*survives(s.FastResidence)) + float64((1-s.FastShare)*survives(s.SlowResidence)))
		if erlangB(load, s.Channels) > blocking {
			low = blocking
		} else {
			high = blocking
		}
	}
	return load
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
