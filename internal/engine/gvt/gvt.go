// Package gvt computes global virtual time: a key that no event still to be
// handled, and no message under way, precedes. Only under [Blocking] does anyone stop for it.
package gvt

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Report is one processor's part in a round, or several merged.
type Report struct {
	Min event.Key
	// Starved says that the event at Min cannot run for want of buffers.
	Starved bool
	// Stopped says that the event at Min has stopped the run.
	Stopped bool
	// Active says that events were handled, undone or received since the last report.
	Active bool
	// Buffers counts those in use, and Speculative what undoing could free them from.
	Buffers, Speculative int64
	// NetEvents counts the events handled and not undone.
	NetEvents int64
}

func (r *Report) merge(other *Report) {
	if other.Min.Before(&r.Min) {
		r.Min, r.Starved, r.Stopped = other.Min, other.Starved, other.Stopped
	} else if other.Min == r.Min {
		r.Starved, r.Stopped = r.Starved || other.Starved, r.Stopped || other.Stopped
	}
	r.Active = r.Active || other.Active
	r.Buffers += other.Buffers
	r.Speculative += other.Speculative
	r.NetEvents += other.NetEvents
}

// Round is the result of one GVT computation. Every processor sees every round, in order.
type Round struct {
	Report
	At units.Duration // when it was reached
}

// Colour marks a message with the round in which it was sent.
type Colour uint8

// Agent is one processor's side of the algorithm. Each turn of an engine's loop
// must call Look, receive all its mail, send whatever it holds, and then, if a
// report is due, call Report. All mail must have left before the next Look.
type Agent struct {
	algorithm
	// Blocking is nil unless that is the algorithm.
	Blocking *Blocking
	tally
}

type algorithm interface {
	// Look returns a newly finished round, if there is one, and whether a report is due.
	Look() (result *Round, due bool)
	// Report gives the first key among the events that this processor holds.
	Report(Report)
	// Request starts a round, unless one is under way. Ask again after each round.
	Request()
	// Peek reports free of charge whether Look has news, for platform.Proc.Wait.
	Peek() bool
}

// tally accounts for messages under way.
type tally struct {
	colour  Colour
	sentMin event.Key // the first key among recent sends; the algorithm says how recent
	balance [2]int64  // sent less received, by colour
	_       [128]byte
}

// Sent notes a message to another processor, and returns the colour it must carry.
func (t *tally) Sent(key *event.Key) Colour {
	t.sentMin.Lower(key)
	t.balance[t.colour&1]++
	return t.colour
}

// Received notes a message from another processor.
func (t *tally) Received(c Colour) { t.balance[c&1]-- }

// cover lowers r to the messages that its processor answers for.
func (t *tally) cover(r *Report) { r.merge(&Report{Min: t.sentMin}) }

// longestRing is the most processors for which a ring is chosen: a lap takes as
// many latencies as there are processors, and a tree only their logarithm.
const longestRing = 4

// New returns an agent for each processor. The circuit is "ring", "tree", or
// "auto", which on shared memory means a flag in place of tokens. If detailed is
// false, only Min need travel, and tokens are charged as that small.
func New(m *platform.Machine, circuit string, detailed bool) []*Agent {
	agents, size := newAgents(m), reportSize(detailed)
	switch {
	case circuit == "auto" && m.SharesMemory():
		useFlag(m, agents, size)
	case circuit == "ring" || circuit == "auto" && len(m.Procs) <= longestRing:
		useTokens(m, agents, size, ringPlace)
	default:
		useTokens(m, agents, size, treePlace)
	}
	return agents
}

func newAgents(m *platform.Machine) []*Agent {
	agents := make([]*Agent, len(m.Procs))
	for i := range agents {
		agents[i] = &Agent{tally: tally{sentMin: event.Last}}
	}
	return agents
}

func reportSize(detailed bool) units.Bytes {
	if detailed {
		return 56
	}
	return 32
}
