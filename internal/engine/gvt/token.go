package gvt

import (
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Tokens carry Mattern's algorithm. A processor changes colour when a round
// reaches it. Processor 0 sends laps round until every message of the old colour
// has been received; senders answer for those of the new one.

// place is a processor's position on the circuit.
type place struct {
	next      []int // it passes news to these
	parts     int   // it waits for this many parts before adding its own
	onward    int   // and sends the sum there
	requestTo int   // it asks there for a round
	ring      bool  // a lap and its sum travel in one token
}

func ringPlace(m *platform.Machine, id int) place {
	procs := len(m.Procs)
	return place{next: []int{id + 1}[:min(procs-id-1, 1)], parts: min(procs-1, 1), onward: (id + 1) % procs, ring: true}
}

func treePlace(m *platform.Machine, id int) place {
	children, parent := m.Tree().Children[id], m.Tree().Parent[id]
	return place{next: children, parts: len(children), onward: parent, requestTo: parent}
}

type tokenKind uint8

const (
	request tokenKind = 1 << iota
	lap
	part
	result
)

type token struct {
	kind    tokenKind
	number  int
	balance int64
	Round
}

type tokenAgent struct {
	place
	p     *platform.Proc
	tally *tally
	mail  platform.Mail[token]

	begun, finished int  // rounds, as far as this processor knows
	asked           bool // it has asked for round finished+1
	collecting      bool
	sum             token
	gathered        int
	latest          Round
	fresh           bool // Look has not returned latest yet
	_               [128]byte
}

func useTokens(m *platform.Machine, agents []*Agent, size units.Bytes, placeOf func(*platform.Machine, int) place) {
	mail := platform.NewMail(m, platform.Fixed[token](size))
	for id, p := range m.Procs {
		a := &tokenAgent{place: placeOf(m, id), p: p, tally: &agents[id].tally, mail: mail}
		p.NoteHot(prefetch.Of(a))
		agents[id].algorithm = a
	}
}

func (a *tokenAgent) due() bool { return a.collecting && a.gathered == a.parts }

func (a *tokenAgent) Peek() bool { return a.mail.Peek(a.p) || a.fresh || a.due() }

func (a *tokenAgent) Request() {
	switch {
	case a.asked || a.begun > a.finished:
	case a.p.ID == 0:
		a.beginLap(a.finished + 1)
	default:
		a.asked = true
		a.mail.Send(a.p, a.requestTo, token{kind: request, number: a.finished + 1})
	}
}

func (a *tokenAgent) Look() (*Round, bool) {
	for _, t := range a.mail.Receive(a.p) {
		if t.kind == request && t.number > a.finished {
			a.Request()
		}
		if t.kind == result {
			a.announce(t.Round)
		}
		if t.kind&lap != 0 {
			a.beginLap(t.number)
		}
		if t.kind&part != 0 {
			a.p.Do(platform.OpReduce)
			a.sum.merge(&t.Report)
			a.sum.balance += t.balance
			a.gathered++
		}
	}
	if a.fresh {
		a.fresh = false
		return &a.latest, a.due()
	}
	return nil, a.due()
}

func (a *tokenAgent) beginLap(number int) {
	if number > a.begun {
		a.begun, a.tally.colour, a.tally.sentMin = number, Colour(number&1), event.Last
	}
	a.collecting, a.gathered = true, 0
	a.sum = token{kind: part, number: number, Round: Round{Report: Report{Min: event.Last}}}
	switch start := a.sum; {
	case !a.ring:
		start.kind = lap
		a.spread(start)
	case a.p.ID == 0:
		start.kind = lap | part
		a.spread(start)
	}
}

func (a *tokenAgent) Report(r Report) {
	a.p.Do(platform.OpReduce)
	a.tally.cover(&r)
	a.sum.merge(&r)
	a.sum.balance += a.tally.balance[a.tally.colour^1]
	a.collecting = false
	switch {
	case a.p.ID != 0:
		if a.ring && a.onward != 0 {
			a.sum.kind |= lap
		}
		a.mail.Send(a.p, a.onward, a.sum)
	case a.sum.balance != 0:
		a.beginLap(a.begun)
	default:
		a.announce(Round{a.sum.Report, a.p.Now()})
	}
}

func (a *tokenAgent) announce(v Round) {
	a.finished++
	a.latest, a.fresh, a.asked = v, true, false
	a.spread(token{kind: result, Round: v})
}

func (a *tokenAgent) spread(t token) {
	for _, to := range a.next {
		a.mail.Send(a.p, to, t)
	}
}
