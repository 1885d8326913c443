package main

import (
	"math"
	"math/rand"
	"os"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/cli"
	"github.com/twemu/twemu/sim"
)

type (
	counter struct{ seen int }
	handler = func(*sim.Context[int], *counter, int)
	ring    = sim.Model[counter, int]
)

// faulty returns a sound ring of four LPs, after spoil has been at it.
func faulty(name string, spoil func(*ring)) twemu.Workload {
	m := &ring{
		LPs: 4, Lookahead: 1,
		Start:  func(c *sim.Context[int], _ *counter) { c.Send(c.Self(), 1, 0) },
		Handle: func(c *sim.Context[int], _ *counter, _ int) { c.Send((c.Self()+1)%4, 1, 0) },
	}
	spoil(m)
	return twemu.Model(name, 50, m)
}

// once makes LP 2 do something else at time 7.
func once(name string, instead handler) twemu.Workload {
	return faulty(name, func(m *ring) {
		usual := m.Handle
		m.Handle = func(c *sim.Context[int], s *counter, message int) {
			if c.Self() == 2 && c.Now() == 7 {
				instead(c, s, message)
			} else {
				usual(c, s, message)
			}
		}
	})
}

func divide(a, b int) int { return a / b }

var calls int

// The faulty models share the tutorial's binary, so that the test links only once.
func init() {
	if os.Getenv("FAULTY") == "" {
		return
	}
	type basket struct{ items []int }
	cli.Main(
		twemu.Model("slice", 50, &sim.Model[basket, int]{
			LPs: 1, Start: func(*sim.Context[int], *basket) {}, Handle: func(*sim.Context[int], *basket, int) {},
		}),
		once("past", func(c *sim.Context[int], _ *counter, _ int) { c.SendAt(1, 3, 0) }),
		once("nowhere", func(c *sim.Context[int], _ *counter, _ int) { c.Send(4, 1, 0) }),
		once("nan", func(c *sim.Context[int], _ *counter, _ int) { c.Send(1, sim.Time(math.NaN()), 0) }),
		once("panic", func(_ *sim.Context[int], s *counter, zero int) { s.seen = divide(1, zero) }),
		once("hasty", func(c *sim.Context[int], _ *counter, _ int) { c.Send(1, 0.25, 0) }),
		once("stuck", func(c *sim.Context[int], _ *counter, _ int) { c.Send(2, 0, 0) }),
		once("global", func(_ *sim.Context[int], s *counter, _ int) { calls++; s.seen = calls }),
		once("random", func(_ *sim.Context[int], s *counter, _ int) { s.seen = rand.Int() }),
		faulty("links", func(m *ring) { m.Links = func(sim.LP) []sim.Link { panic("no map") } }),
		faulty("place", func(m *ring) { m.Place = func(lp sim.LP, _, _ int) int { return divide(0, int(lp)-3) } }),
		faulty("class", func(m *ring) { m.Class = func(zero int) int { return divide(1, zero) } }),
		faulty("barrier", func(m *ring) { m.Barrier = func(sim.Time) sim.Time { panic("no way") } }),
		twemu.Define("build", 50, struct{}{}, func(struct{}) *ring { panic("no parts") }),
		twemu.Model("nil", 50, (*ring)(nil)),
	)
}
