package handlertime

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/units"
)

// pass times every call of a run.
type pass struct {
	*opening
	stopwatch stopwatch
	tally     *tally
	calls     int
	// The light calls of the opening, as this pass has timed them.
	lightCalls int
	lightTime  units.Duration

	slowed       bool
	factor       float64 // by which calls are then slower
	doubted      float64 // the share of that correction which may be wrong
	sinceChecked units.Duration
	// The picoseconds of all calls, and those taken off for a slowed core after the opening.
	total, corrected float64
}

func newPass(o *opening) *pass {
	p := &pass{opening: o, stopwatch: newStopwatch(o.Subject), tally: newTally(o.Subject.LPs()), slowed: o.core.IsShared(), doubted: 0.5}
	var measured bool
	if p.factor, measured = o.slowdown(); measured {
		p.doubted = 0.15
	}
	return p
}

func (p *pass) each() {
	const checkEvery, perEvent = 300 * units.Microsecond, 200 * units.Nanosecond
	timed := p.stopwatch.time()
	if p.sinceChecked += timed + perEvent; p.sinceChecked > checkEvery {
		p.slowed, p.sinceChecked = p.core.IsShared(), 0
	}
	took := timed
	if p.slowed {
		took = units.Duration(float64(timed) / p.factor)
	}
	switch {
	case p.calls >= len(p.events):
		p.corrected += float64(timed - took)
	case p.events[p.calls].heavy > 0:
		took = min(timed, p.events[p.calls].heavy) // the fastest of several
	default:
		took = min(took, heavyFrom) // it was light before
		p.lightCalls, p.lightTime = p.lightCalls+1, p.lightTime+took
	}
	p.calls, p.total = p.calls+1, p.total+float64(took)
	class, known := p.Subject.Class()
	if !known {
		class = classBy(p.classField, p.call.Message)
	}
	p.tally.add(p.call.Key, *p.call.LP, costs.Kind(class, p.Subject.Sends()), took)
}

// lightOffset returns the picoseconds by which a call costs more than it seems to when timed by itself.
func (p *pass) lightOffset() float64 {
	if p.lightCalls == 0 {
		return 0
	}
	return p.lightMean() - float64(p.lightTime)/float64(p.lightCalls)
}

// doubt says so if too much rests on the correction for a slowed core.
func (p *pass) doubt() string {
	if p.doubted*p.corrected <= agreement*p.total {
		return ""
	}
	return fmt.Sprintf("something else slowed the core, by about %.0f%% over the whole run", 100*p.corrected/p.total)
}
