// Package tracefile reads a trace of events, as CSV or as ROSS, OMNeT++, ns-3 or warped wrote it,
// replays it as a model, and records one from a run.
package tracefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Limits on a trace.
const (
	MostBytes  = 2 * units.GiB
	mostEvents = eventq.MostEvents
)

// index is the position of an event in its file.
type index = int32

// none is the parent of a first event.
const none index = -1

type traced struct {
	time   sim.Time
	lp     sim.LP
	parent index
}

// Trace is a checked forest of events. It never changes, so runs may share it.
type Trace struct {
	events []traced
	work   []sim.Work // by event; nil if the file gives none
	names  []string   // by LP
	notes  []string   // what a reader of a result must know
	// timesAre32Bit is set for ROSS. The times of a CSV file have as many digits as its writer chose.
	timesAre32Bit bool
	clock         *WallClock // nil unless it is ROSS's

	// sends holds the children of each event, and after those the first events of each LP.
	sends groups
	links [][]sim.Link
	end   sim.Time
	// zeroDelay is the earliest event that has its cause at the same time at another LP, or none.
	zeroDelay         index
	lookaheadIsStated bool
}

// End returns the first time after its last event.
func (t *Trace) End() sim.Time { return t.end }

func endOf(events []traced) sim.Time {
	var last sim.Time
	for _, e := range events {
		last = max(last, e.time)
	}
	return sim.Time(math.Nextafter(float64(last), math.Inf(1)))
}

// Notes returns what a reader of a result must know to trust it.
func (t *Trace) Notes() []string { return slices.Clone(t.notes) }

// LPName returns what the file calls an LP.
func (t *Trace) LPName(lp sim.LP) string { return t.names[lp] }

func (t *Trace) children(e index) []index { return t.sends.of(e) }

func (t *Trace) firstEvents(lp sim.LP) []index { return t.sends.of(index(len(t.events)) + index(lp)) }

// connect completes a trace whose events have their parents. Events with one
// parent are sent in an order that the order of rows has no part in: tie decides
// between those of one time and LP.
func (t *Trace) connect(tie func(a, b index) int, progress Progress) {
	t.sends = groupBy(len(t.events), len(t.events)+len(t.names), func(e index) int32 {
		if parent := t.events[e].parent; parent != none {
			return parent
		}
		return index(len(t.events)) + index(t.events[e].lp)
	})
	order := func(a, b index) int {
		if c := cmp.Or(cmp.Compare(t.events[a].time, t.events[b].time), cmp.Compare(t.events[a].lp, t.events[b].lp)); c != 0 {
			return c
		}
		return tie(a, b)
	}
	for sender := range int32(len(t.events) + len(t.names)) {
		slices.SortFunc(t.sends.of(sender), order)
	}
	t.end = endOf(t.events)
	progress(0.3)
	t.inferLinks(progress.part(0.3, 1))
}

func (t *Trace) inferLinks(progress Progress) {
	t.links, t.zeroDelay = make([][]sim.Link, len(t.names)), none
	byLP := groupBy(len(t.events), len(t.names), func(e index) int32 { return int32(t.events[e].lp) })
	for i, e := range byLP.members {
		progress.count(i, len(t.events))
		effect := t.events[e]
		cause, crosses := t.remoteCause(e)
		if !crosses {
			continue
		}
		if cause.time == effect.time && (t.zeroDelay == none || effect.time < t.events[t.zeroDelay].time) {
			t.zeroDelay = e
		}
		// Targets come in order, so a link that exists is its sender's last.
		out, lookahead := t.links[cause.lp], lookaheadOf(cause.time, effect.time)
		if last := len(out) - 1; last >= 0 && out[last].To == effect.lp {
			out[last].Lookahead = min(out[last].Lookahead, lookahead)
		} else {
			t.links[cause.lp] = append(out, sim.Link{To: effect.lp, Lookahead: lookahead})
		}
	}
}

// remoteCause returns the parent of an event, if that is at another LP.
func (t *Trace) remoteCause(e index) (cause traced, found bool) {
	if parent := t.events[e].parent; parent != none && t.events[parent].lp != t.events[e].lp {
		return t.events[parent], true
	}
	return traced{}, false
}

// lookaheadOf returns at - now, rounded down so that adding it to now does not pass at.
func lookaheadOf(now, at sim.Time) sim.Time {
	lookahead := at - now
	for now+lookahead > at {
		lookahead = sim.Time(math.Nextafter(float64(lookahead), 0))
	}
	return lookahead
}

// cycle returns an event that is its own ancestor, or none.
func (t *Trace) cycle() index {
	walk := make([]index, len(t.events)) // which walk towards the roots came by first, from 1
	for start := range index(len(t.events)) {
		e := start
		for ; e != none && walk[e] == 0; e = t.events[e].parent {
			walk[e] = start + 1
		}
		if e != none && walk[e] == start+1 {
			return e
		}
	}
	return none
}

func tooMany(file, what string, limit int) error {
	return &input.Error{File: file, Problem: fmt.Sprintf("has more than the limit of %d %s; trace a shorter or smaller run", limit, what)}
}
