package conformance

import (
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/sim"
)

// everywhere is a few settings of each protocol, on each sort of platform.
var everywhere = []string{
	"protocol=seq machine=native", "protocol=tw machine=native", "protocol=cmb machine=native", "protocol=ctw machine=native",
	"protocol=tw machine=ksr2 protocol.cancellation=lazy", "protocol=tw machine=myrinet protocol.saving=periodic",
	"protocol=cmb machine=myrinet", "protocol=ctw machine=sequent protocol.assignment=dynamic", "protocol=ctw machine=myrinet protocol.algorithm=distances",
}

// arrivals runs a model of two LPs, and returns the messages that it outputs.
func arrivals(t *testing.T, m *sim.Model[bool, int], settings string) (got []int) {
	t.Helper()
	m.LPs, m.Lookahead, m.Output = 2, 0.25, func(_ sim.LP, _ sim.Time, message int) { got = append(got, message) }
	if _, err := runModel(t, m, settings); err != nil {
		t.Fatalf("%s: %v", settings, err)
	}
	return got
}

func TestALinkKeepsTheOrderOfTiesOnlyIfAsked(t *testing.T) {
	const burst = -1
	for _, settings := range everywhere {
		for _, asked := range []bool{true, false} {
			// LP 0 sends from twenty events, and all that it sends arrives at time 50.
			got := arrivals(t, &sim.Model[bool, int]{
				InOrder: asked, TableWords: 1,
				Start: func(c *sim.Context[int], _ *bool) {
					for i := 0; c.Self() == 0 && i < 20; i++ {
						c.Send(0, sim.Time(i/5), burst)
					}
				},
				Handle: func(c *sim.Context[int], _ *bool, m int) {
					if sent := c.Table().Get(0); m == burst {
						c.SendAt(1, 50, int(sent))
						c.Table().Set(0, sent+1)
					} else {
						c.Output(m)
					}
				},
			}, settings)
			if len(got) != 20 || slices.IsSorted(got) != asked {
				t.Errorf("%s, asked %t: %v", settings, asked, got)
			}
		}
	}
}

// A message's tens are its priority.
func TestPrioritiesOrderTiesButNeverBeforeTheirCause(t *testing.T) {
	for _, settings := range everywhere {
		got := arrivals(t, &sim.Model[bool, int]{
			Priority: func(m int) int { return m/10 - 3 },
			Start: func(c *sim.Context[int], _ *bool) {
				if c.Self() == 0 {
					c.Send(1, 1, 90)
					c.Send(1, 1, 50)
					c.Send(1, 1, 10)
				}
			},
			Handle: func(c *sim.Context[int], _ *bool, m int) {
				if c.Output(m); m == 50 {
					c.Send(1, 0, 70)
					c.Send(1, 0, 51)
					c.Send(1, 0, 20) // which cannot come before its cause, but does before its peers
					withdrawn := c.SetTimer(0, 60)
					c.Withdraw(&withdrawn)
					c.SetTimer(0, 80)
				}
			},
		}, settings)
		if want := []int{10, 50, 20, 51, 70, 80, 90}; !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", settings, got, want)
		}
	}
}

func TestMisusedFeaturesAreNamed(t *testing.T) {
	for want, change := range map[string]func(*sim.Model[bool, int]){
		"priority 200":          func(m *sim.Model[bool, int]) { m.Priority = func(int) int { return 200 } },
		"chain of 65535 events": func(m *sim.Model[bool, int]) { m.Priority = func(int) int { return 0 } },
		"sets Stoppable":        func(m *sim.Model[bool, int]) { m.Handle = func(c *sim.Context[int], _ *bool, _ int) { c.Stop() } },
		"gives -1 for LP 0":     func(m *sim.Model[bool, int]) { m.TableWordsOf = func(sim.LP) int { return -1 } },
		"Payload function, given": func(m *sim.Model[bool, int]) {
			m.Payload, m.Handle = func(int) sim.Bytes { return -5 }, func(c *sim.Context[int], _ *bool, _ int) { c.Send(1-c.Self(), 1, 0) }
		},
		"an empty queue": func(m *sim.Model[bool, int]) {
			m.Handle = func(c *sim.Context[int], _ *bool, _ int) { new(sim.Queue[int]).Pop(c) }
		},
		"container of LP 0": func(m *sim.Model[bool, int]) {
			var shared sim.List[int]
			m.Start = func(c *sim.Context[int], _ *bool) { shared.Append(c, 1) }
		},
	} {
		m := &sim.Model[bool, int]{
			LPs: 2, Start: func(c *sim.Context[int], _ *bool) { c.Send(c.Self(), 1, 0) },
			Handle: func(c *sim.Context[int], _ *bool, _ int) { c.Send(c.Self(), 0, 0) },
		}
		change(m)
		if _, err := runModel(t, m, "machine=myrinet"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", want, err)
		}
	}
}
