package tw

import (
	"slices"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// Elastic time (Srinivasan and Reynolds; Quaglia) delays each event in proportion
// to how far it lies ahead of the processors that could affect it: all of them
// for ETA, the immediate predecessors for RETA. The paper has one LP on each
// processor; here a processor stands for all its LPs.

// elasticNet says whose progress each processor heeds.
type elasticNet struct {
	mail     platform.Mail[progress]
	heeds    [][]bool // heeds[to][from]
	settings Settings
}

// progress is the message of the reduction.
type progress struct {
	from int
	// future is the earliest time at which the sender can still affect others:
	// its next event, or a message of its own that has not been taken in.
	future   event.Time
	received int64 // the events that the sender has had from this message's receiver
}

const progressSize units.Bytes = 24

func newElasticNet(m *platform.Machine, links *kernel.Links, settings Settings) *elasticNet {
	procs := len(m.Procs)
	net := &elasticNet{mail: platform.NewMail(m, platform.Fixed[progress](progressSize)), heeds: make([][]bool, procs), settings: settings}
	incoming := kernel.Reversed(links.Channels(procs))
	for to := range procs {
		if settings.Optimism == "eta" {
			net.heeds[to] = kernel.Reach(incoming, to)
			continue
		}
		net.heeds[to] = make([]bool, procs)
		for _, link := range incoming[to] {
			net.heeds[to][link.To] = true
		}
	}
	return net
}

// elastic is one processor's side of it.
type elastic struct {
	net   *elasticNet
	p     *platform.Proc
	peers []peer
	scale *float64   // seconds per unit of simulated time
	floor event.Time // the earliest future among those it heeds

	waiting, excused bool
	since, deadline  units.Duration
}

type peer struct {
	future, told       event.Time // its, and what it was last told of ours
	received, reported int64
	confirmed          int64
	unconfirmed        []event.Time // of the events sent to it, oldest first
}

func newElastic(net *elasticNet, p *platform.Proc, t *tuning) *elastic {
	if net == nil {
		return nil
	}
	scale := net.settings.Scale
	return &elastic{net: net, p: p, peers: make([]peer, len(net.heeds)), scale: t.add("scale", scale.Auto, scale.Value.Seconds(), scaleKnob)}
}

func (e *elastic) sent(to int, at event.Time) {
	e.peers[to].unconfirmed = append(e.peers[to].unconfirmed, at)
}

func (e *elastic) received(from int) { e.peers[from].received++ }

func (e *elastic) peek() bool { return e.net.mail.Peek(e.p) }

// exchange takes in the others' progress and tells them what has changed here.
func (e *elastic) exchange(next event.Time) {
	me, heeds := e.p.ID, e.net.heeds
	for _, news := range e.net.mail.Receive(e.p) {
		from := &e.peers[news.from]
		from.unconfirmed = slices.Delete(from.unconfirmed, 0, int(news.received-from.confirmed))
		from.future, from.confirmed = news.future, news.received
	}
	e.p.Repeat(platform.OpChannel, len(e.peers))
	future := next
	for i := range e.peers {
		for _, at := range e.peers[i].unconfirmed {
			future = min(future, at)
		}
	}
	e.peers[me].future, e.floor = future, event.Forever
	for id := range e.peers {
		to := &e.peers[id]
		if heeds[me][id] {
			e.floor = min(e.floor, to.future)
		}
		listens := heeds[id][me] || e.net.settings.Broadcast
		if id != me && (listens && to.told != future || to.reported != to.received) {
			to.told, to.reported = future, to.received
			e.p.Do(platform.OpNull)
			e.net.mail.Send(e.p, id, progress{me, future, to.received})
		}
	}
}

// delays reports whether an event must still wait, and sets the deadline if so.
// The wait counts from the first asking, and shrinks as the others catch up.
func (e *elastic) delays(at event.Time) bool {
	const longest = float64(3600 * units.Second)
	now := e.p.Now()
	if !e.waiting {
		e.since = now
	}
	potential := float64(max(at-e.floor, 0))
	e.deadline = e.since + units.Duration(min(potential**e.scale*float64(units.Second), longest))
	e.waiting, e.excused = now < e.deadline && !e.excused, false
	return e.waiting
}

// cutShort ends the wait under way, as a rollback does.
func (e *elastic) cutShort() { e.excused = e.waiting }
