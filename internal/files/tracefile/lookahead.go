package tracefile

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
)

// CheckLookahead refuses a lookahead that some delay of the trace breaks by more than rounding explains.
func (t *Trace) CheckLookahead(lookahead sim.Time) error {
	e, most := t.tightestDelay()
	if lookahead <= most {
		return nil
	}
	cause, _ := t.remoteCause(e)
	return fmt.Errorf("%v is more than the trace allows, even if its times are rounded: LP %s, at time %v, causes an event at LP %s at time %v; state the least delay between LPs, in the trace's unit of time",
		lookahead, t.names[cause.lp], t.asWritten(cause.time), t.names[t.events[e].lp], t.asWritten(t.events[e].time))
}

// tightestDelay returns the most that the least delay between LPs can have been before rounding, and the event that shows it.
func (t *Trace) tightestDelay() (tightest index, most sim.Time) {
	tightest, most = none, sim.Time(math.Inf(1))
	for e := range index(len(t.events)) {
		if cause, crosses := t.remoteCause(e); crosses && t.events[e].time-cause.time < most {
			if delay := t.longestDelay(cause.time, t.events[e].time); delay < most {
				tightest, most = e, delay
			}
		}
	}
	return tightest, most
}

// longestDelay returns the most that can lie between two times that were rounded to these.
func (t *Trace) longestDelay(sent, received sim.Time) sim.Time {
	delay := received - sent
	switch {
	case t.timesAre32Bit:
		return delay + (spacing32(sent)+spacing32(received))/2
	case delay == 0:
		return sim.Time(math.Inf(1)) // it says nothing of how many digits the times have
	case math.Floor(math.Log10(float64(sent))) == math.Floor(math.Log10(float64(received))):
		return 2 * delay // the last digit counts no more than a difference that it shows
	}
	return 11 * delay // past a power of ten, the last digit may count ten times as much
}

// spacing32 returns the distance from a 32-bit time to the next.
func spacing32(time sim.Time) sim.Time {
	return sim.Time(math.Nextafter32(float32(time), math.MaxFloat32)) - time
}

func (t *Trace) asWritten(time sim.Time) string {
	if t.timesAre32Bit {
		return fmt.Sprint(float32(time))
	}
	return fmt.Sprint(time)
}

// WithLookahead returns the trace in which every link has a lookahead that passes CheckLookahead. Where rounding
// has left an event closer to its cause, the event is put off by the least that will do, and its effects if need be.
func (t *Trace) WithLookahead(lookahead sim.Time) *Trace {
	u := *t
	u.events, u.links, u.lookaheadIsStated = slices.Clone(t.events), make([][]sim.Link, len(t.links)), true
	for from, links := range t.links {
		for _, link := range links {
			u.links[from] = append(u.links[from], sim.Link{To: link.To, Lookahead: lookahead})
		}
	}
	var (
		waiting  []index // events whose causes have their final times
		moved    int
		furthest sim.Time
	)
	for lp := range sim.LP(len(t.names)) {
		waiting = append(waiting, t.firstEvents(lp)...)
	}
	for len(waiting) > 0 {
		e := waiting[len(waiting)-1]
		waiting = append(waiting[:len(waiting)-1], t.children(e)...)
		effect := &u.events[e]
		if effect.parent == none {
			continue
		}
		earliest := u.events[effect.parent].time
		if _, crosses := t.remoteCause(e); crosses {
			earliest += lookahead
		}
		if effect.time < earliest {
			moved, furthest, effect.time = moved+1, max(furthest, earliest-effect.time), earliest
		}
	}
	if u.end = endOf(u.events); moved > 0 {
		u.notes = append(t.Notes(), fmt.Sprintf("to keep the stated lookahead, the replay puts off %s of %s, by at most %.3g",
			display.Count(int64(moved)), display.Plural(len(t.events), "event"), furthest))
	}
	return &u
}

// remedy tells a user whose conservative run is refused, or will crawl, how to get more lookahead.
func (t *Trace) remedy() string {
	const state = "if the model has a lookahead, state it with --set workload.lookahead=TIME"
	switch {
	case t.lookaheadIsStated:
		return "raise workload.lookahead if the model allows it"
	case t.zeroDelay == none || t.timesAre32Bit && t.events[t.zeroDelay].time == 0:
		return "trace a model with longer delays between its LPs"
	case t.timesAre32Bit:
		time := t.events[t.zeroDelay].time
		return fmt.Sprintf("ROSS writes 32-bit times, which near time %s are %.3g apart, so a shorter delay is rounded to zero; %s", t.asWritten(time), spacing32(time), state)
	}
	return "times that are written with too few digits round a short delay to zero; " + state
}
