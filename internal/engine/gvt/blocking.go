package gvt

import (
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Blocking is GVT by reductions, at which all processors stop. Each comes by its own count of
// turns, or sooner if it asks, and waits there for the others.
type Blocking struct {
	p        *platform.Proc
	tally    *tally
	inFlight platform.Reduction[int64]
	rounds   platform.Reduction[Round]

	interval, turns int
	_               [128]byte
}

// NewBlocking returns an agent for each processor, whose report is due after so many turns. It is given by [Blocking.Agree].
func NewBlocking(m *platform.Machine, interval int, detailed bool) []*Agent {
	const countSize units.Bytes = 8
	inFlight := platform.NewReduction(m, countSize, func(a, b int64) int64 { return a + b })
	rounds := platform.NewReduction(m, reportSize(detailed), func(a, b Round) Round {
		a.merge(&b.Report)
		return Round{a.Report, max(a.At, b.At)}
	})
	agents := newAgents(m)
	for id, a := range agents {
		a.Blocking = &Blocking{p: m.Procs[id], tally: &a.tally, inFlight: inFlight, rounds: rounds, interval: interval}
		a.algorithm = a.Blocking
	}
	return agents
}

// Look counts a turn.
func (b *Blocking) Look() (_ *Round, due bool) {
	b.turns++
	return nil, b.turns >= b.interval
}

// Request makes a report due at the next turn.
func (b *Blocking) Request() { b.turns = b.interval }

// Peek is always true: a processor that slept would never reach the reductions.
func (*Blocking) Peek() bool { return true }

// Report is never called, since Agree takes its place.
func (*Blocking) Report(Report) {}

// Agree returns the next round, once all processors have called it. Until no message is in flight
// it calls receive, which must also send all that it causes. Then it calls report.
func (b *Blocking) Agree(receive func(), report func() Report) *Round {
	for inFlight := int64(1); inFlight != 0; {
		b.p.StopIfAsked()
		receive()
		inFlight = b.inFlight.Combine(b.p, b.tally.balance[0])
	}
	b.turns = 0
	return new(b.rounds.Combine(b.p, Round{report(), b.p.Now()}))
}
