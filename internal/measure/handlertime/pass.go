package handlertime

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/units"
)

// checkEvery is how much work is timed between two checks of the core.
const checkEvery = 300 * units.Microsecond

// pass times every call of a run.
type pass struct {
	*opening
	stopwatch stopwatch
	tally     *tally
	calls     int
	// known is the opening's heavy calls that are still to come, as the rounds have timed them.
	known []float64
	// The light calls of the opening, as this pass has timed them.
	lightCalls int
	lightTime  units.Duration

	slowdown         float64 // of the probe, at the latest check
	ofLight, ofHeavy sensitivity
	sinceChecked     units.Duration
	// The picoseconds of all calls; those taken off for a slowed core; and the part of that in doubt.
	total, corrected, doubted float64
}

func newPass(o *opening) *pass {
	return &pass{
		opening: o, stopwatch: newStopwatch(o.Subject), tally: newTally(o.Subject.LPs(), len(o.events)), known: o.levelOf(o.rounds).heavy,
		slowdown: 1, sinceChecked: checkEvery, ofLight: o.sensitivityOf(withHandler, o.groups()), ofHeavy: o.sensitivityOf(heavyCalls, len(o.heavy)),
	}
}

// time handles the event under way, and returns what that takes on a core of its own.
func (p *pass) time() units.Duration {
	const perEvent = 200 * units.Nanosecond
	inOpening := p.calls < len(p.events)
	if inOpening && p.events[p.calls].heavy {
		p.Subject.Save()
		p.Subject.Handle()
		took := p.known[0]
		p.known, p.sinceChecked = p.known[1:], p.sinceChecked+units.Duration(took)
		return units.Duration(took)
	}
	took := p.pace.steady(p.stopwatch.time())
	if p.sinceChecked += took + perEvent; p.sinceChecked > checkEvery {
		p.slowdown, p.sinceChecked = p.core.Slowdown(p.check()), 0
	}
	if s := p.ofLight; p.slowdown > 1 {
		if took >= 2*heavyFrom {
			s = p.ofHeavy
		}
		correction := float64(took) * (1 - 1/max(p.slowdown*s.factor, 1))
		if took -= units.Duration(correction); !inOpening {
			p.corrected, p.doubted = p.corrected+correction, p.doubted+s.doubted*correction
		}
	}
	if inOpening {
		took = min(took, heavyFrom-1) // it was light before
		p.lightCalls, p.lightTime = p.lightCalls+1, p.lightTime+took
	}
	return took
}

func (p *pass) each() {
	took := p.time()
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
	if p.doubted <= agreement*p.total {
		return ""
	}
	return fmt.Sprintf("something else slowed the core, by about %.0f%% over the whole run", 100*p.corrected/p.total)
}
