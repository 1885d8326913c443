// Package pcs is a personal communication services network, the benchmark of
// Georgia Tech Time Warp. It is portable-initiated: every portable is followed
// round a torus of cells, talking or not, and is always exactly one pending event.
package pcs

import (
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/internal/grid"
	"github.com/twemu/twemu/workloads/internal/tally"
)

// State is a cell: its channels in use, and what has happened in it.
type State struct {
	busy                                 int64
	calls, busyLines, blocked, completed int64
	moves, handoffs, dropped             int64
}

// Message is the next thing that happens to a portable. It need carry no clocks,
// since every time in the model is exponential and so has no memory.
type Message struct{ kind kind }

type kind uint8

const (
	call     kind = iota // to an idle portable
	busyLine             // a call to a portable that is talking
	hangUp
	leave     // while talking; an idle portable has nothing to give back
	enter     // while talking
	enterIdle // the only event of an idle portable's move
)

type model struct {
	Settings
	near [][grid.Directions]sim.LP
	// The mean time to a portable's next event, and the chances of what it is.
	idleGap, talkingGap                  sim.Time
	idleMove, talkingMove, talkingHangUp float64
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	callRate, hangUpRate, moveRate := 1/float64(s.CallInterval), 1/float64(s.Holding), s.Mobility/float64(s.Holding)
	idleRate := callRate + moveRate
	talkingRate := idleRate + hangUpRate
	m := &model{
		Settings: s, near: grid.Torus(s.Width, s.Height),
		idleGap: sim.Time(1 / idleRate), idleMove: moveRate / idleRate,
		talkingGap: sim.Time(1 / talkingRate), talkingMove: moveRate / talkingRate, talkingHangUp: hangUpRate / talkingRate,
	}
	return &sim.Model[State, Message]{
		LPs: len(m.near), Start: m.start, Handle: m.handle, Results: m.results,
		Links: m.links, Remedy: "raise workload.handoff_delay",
		Place: grid.Tiles(s.Width),
	}
}

func (m *model) links(from sim.LP) []sim.Link {
	if m.Mobility == 0 {
		return nil
	}
	return grid.Links(m.near[from][:], m.HandoffDelay)
}

func (m *model) start(c *sim.Context[Message], _ *State) {
	for range m.Portables {
		m.idle(c)
	}
}

func (m *model) handle(c *sim.Context[Message], cell *State, message Message) {
	c.Spend(m.Grain)
	switch message.kind {
	case call:
		cell.calls++
		if !m.connect(c, cell, m.Channels-m.Reserved) {
			cell.blocked++
		}
	case busyLine:
		cell.calls++
		cell.busyLines++
		m.talk(c)
	case hangUp:
		cell.busy--
		cell.completed++
		m.idle(c)
	case leave:
		cell.busy--
		c.Send(m.neighbour(c), m.HandoffDelay, Message{enter})
	case enter:
		cell.moves++
		cell.handoffs++
		if !m.connect(c, cell, m.Channels) {
			cell.dropped++
		}
	case enterIdle:
		cell.moves++
		m.idle(c)
	}
}

// connect gives the portable a channel if fewer than limit are busy, and leaves it idle otherwise.
func (m *model) connect(c *sim.Context[Message], cell *State, limit int) bool {
	if cell.busy >= int64(limit) {
		m.idle(c)
		return false
	}
	cell.busy++
	m.talk(c)
	return true
}

// idle schedules the next event of a portable that holds no channel.
func (m *model) idle(c *sim.Context[Message]) {
	delay := c.Random().Delay(m.idleGap)
	if c.Random().Chance(m.idleMove) {
		c.Send(m.neighbour(c), delay+m.HandoffDelay, Message{enterIdle})
		return
	}
	c.Send(c.Self(), delay, Message{call})
}

// talk schedules the next event of a portable that holds a channel.
func (m *model) talk(c *sim.Context[Message]) {
	next := busyLine
	if u := c.Random().Float64(); u < m.talkingMove {
		next = leave
	} else if u < m.talkingMove+m.talkingHangUp {
		next = hangUp
	}
	c.Send(c.Self(), c.Random().Delay(m.talkingGap), Message{next})
}

func (m *model) neighbour(c *sim.Context[Message]) sim.LP {
	return m.near[c.Self()][c.Random().IntN(grid.Directions)]
}

func (m *model) results(cells []State, _ sim.Time) map[string]float64 {
	var all State
	for _, cell := range cells {
		all.busy += cell.busy
		all.calls += cell.calls
		all.busyLines += cell.busyLines
		all.blocked += cell.blocked
		all.completed += cell.completed
		all.moves += cell.moves
		all.handoffs += cell.handoffs
		all.dropped += cell.dropped
	}
	return map[string]float64{
		"calls":                float64(all.calls),
		"busy_lines":           float64(all.busyLines),
		"blocked":              float64(all.blocked),
		"dropped":              float64(all.dropped),
		"completed":            float64(all.completed),
		"in_progress":          float64(all.busy),
		"moves":                float64(all.moves),
		"handoffs":             float64(all.handoffs),
		"blocking_probability": tally.Ratio(all.blocked, all.calls-all.busyLines),
		"dropping_probability": tally.Ratio(all.dropped, all.handoffs),
	}
}
