// Package mobile is the mobile communication system of Quaglia and Cortellessa.
// It is call-initiated: a mobile exists only while it talks. Allocating a channel
// costs far more than releasing one, and the more so the busier the cell is.
package mobile

import (
	"math"

	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/internal/grid"
	"github.com/twemu/twemu/workloads/internal/tally"
)

// State is a cell. The records of its channels are in its table.
type State struct {
	busy      int32
	firstFree uint16

	calls, blocked, completed int64
	handoffs, dropped         int64
	held                      tally.Sample // how long each released channel was busy
}

// Message is the next thing that happens to a call.
type Message struct {
	remaining sim.Time // of the conversation
	channel   uint16
	kind      kind
	fast      bool
}

type kind uint8

const (
	arrive kind = iota
	hangUp
	leave
	enter
)

type model struct {
	Settings
	near        [][]sim.LP
	grains      grains
	recordWords int
}

// New builds the model.
func New(s Settings) *sim.Model[State, Message] {
	m := &model{Settings: s, near: hexagons(s.Cells, s.rowLength()), grains: newGrains(s), recordWords: int(s.ChannelState+7) / 8}
	return &sim.Model[State, Message]{
		LPs: s.Cells, Start: m.start, Handle: m.handle, Results: m.results,
		TableWords: s.Channels * m.recordWords,
		Links:      m.links, Remedy: "raise workload.handoff_delay",
		Place: grid.Tiles(s.rowLength()),
		Class: class, Grain: func(class int) sim.Work { return m.grains.expected[class] },
	}
}

func (m *model) links(from sim.LP) []sim.Link {
	moves := func(share float64, residence sim.Time) bool { return share > 0 && !math.IsInf(float64(residence), 1) }
	if !moves(m.FastShare, m.FastResidence) && !moves(1-m.FastShare, m.SlowResidence) {
		return nil
	}
	return grid.Links(m.near[from], m.HandoffDelay)
}

func (m *model) start(c *sim.Context[Message], _ *State) {
	m.listChannels(c.Table())
	m.awaitCall(c)
}

func (m *model) awaitCall(c *sim.Context[Message]) {
	random := c.Random()
	call := Message{kind: arrive, remaining: random.Delay(m.Holding), fast: random.Chance(m.FastShare)}
	c.Send(c.Self(), random.Delay(m.Interarrival), call)
}

func (m *model) handle(c *sim.Context[Message], cell *State, call Message) {
	switch call.kind {
	case arrive:
		m.awaitCall(c)
		cell.calls++
		if !m.connect(c, cell, call) {
			cell.blocked++
		}
	case hangUp:
		m.release(c, cell, call.channel)
		cell.completed++
	case leave:
		m.release(c, cell, call.channel)
		near := m.near[c.Self()]
		c.Send(near[c.Random().IntN(len(near))], m.HandoffDelay, Message{kind: enter, remaining: call.remaining, fast: call.fast})
	case enter:
		cell.handoffs++
		if !m.connect(c, cell, call) {
			cell.dropped++
		}
	}
}

// connect gives the call a channel, if there is one, until it ends or moves on.
func (m *model) connect(c *sim.Context[Message], cell *State, call Message) bool {
	channel, ok := m.allocate(c, cell)
	if !ok {
		return false
	}
	residence := m.SlowResidence
	if call.fast {
		residence = m.FastResidence
	}
	if stay := c.Random().Delay(residence); stay < call.remaining && m.Cells > 1 {
		c.Send(c.Self(), stay, Message{kind: leave, channel: channel, remaining: call.remaining - stay, fast: call.fast})
	} else {
		c.Send(c.Self(), call.remaining, Message{kind: hangUp, channel: channel})
	}
	return true
}

func (m *model) results(cells []State, _ sim.Time) map[string]float64 {
	var all State
	var busy int64
	for _, cell := range cells {
		busy += int64(cell.busy)
		all.calls += cell.calls
		all.blocked += cell.blocked
		all.completed += cell.completed
		all.handoffs += cell.handoffs
		all.dropped += cell.dropped
		all.held.Merge(cell.held)
	}
	return map[string]float64{
		"calls":                float64(all.calls),
		"blocked":              float64(all.blocked),
		"dropped":              float64(all.dropped),
		"completed":            float64(all.completed),
		"in_progress":          float64(busy),
		"handoffs":             float64(all.handoffs),
		"blocking_probability": tally.Ratio(all.blocked, all.calls),
		"dropping_probability": tally.Ratio(all.dropped, all.handoffs),
		"channel_holding":      all.held.Mean(),
	}
}
