package conformance

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
)

// passing has four LPs that hand a message round a ring.
func passing(in message, stated sim.Bytes) *sim.Model[state, message] {
	return &sim.Model[state, message]{
		LPs: 4, Lookahead: 1, Place: sim.RoundRobin, Payload: func(message) sim.Bytes { return stated },
		Start:  func(c *sim.Context[message], _ *state) { c.Send(c.Self(), c.Random().Delay(1), in) },
		Handle: func(c *sim.Context[message], _ *state, in message) { c.Send((c.Self()+1)%4, 5, in) },
	}
}

func finished[S, M any](t *testing.T, m *sim.Model[S, M], settings string) *twemu.Result {
	t.Helper()
	r, err := runModel(t, m, settings)
	if err != nil {
		t.Fatalf("%s: %v", settings, err)
	}
	return r
}

func TestAMessageCostsItsBytesHoweverItHasThem(t *testing.T) {
	const size = 16384
	for _, settings := range []string{"machine=myrinet", "machine=myrinet protocol=cmb", "machine=infiniband protocol=ctw", "machine=ksr2", "machine=multicore protocol=cmb"} {
		empty, stated := finished(t, passing(message{}, 0), settings), finished(t, passing(message{}, size), settings)
		for name, in := range map[string]message{"bytes": {bytes: make([]byte, size)}, "a string": {text: strings.Repeat("x", size)}} {
			if carried := finished(t, passing(in, 0), settings); carried.Seconds != stated.Seconds || carried.Seconds < 1.2*empty.Seconds {
				t.Errorf("%s: %g s with %s, %g s with that size stated, and %g s with none", settings, carried.Seconds, name, stated.Seconds, empty.Seconds)
			}
		}
	}
}

func TestControlMessagesAreSmallBesideLargeEvents(t *testing.T) {
	for _, settings := range []string{"protocol=cmb", "protocol=tw"} {
		small, large := finished(t, passing(message{}, 0), settings+" machine=myrinet"), finished(t, passing(message{}, 16384), settings+" machine=myrinet")
		if perEvent := small.Hardware["packets"] / float64(small.Messages); large.Hardware["packets"] > float64(large.Messages)*(16384/40+20*perEvent) || large.Hardware["packets"] == 0 {
			t.Errorf("%s: %v packets for %d events, %d null messages and %d anti-messages", settings, large.Hardware["packets"], large.Messages, large.NullMessages, large.AntiMessages)
		}
	}
}

// Each event adds one item to its LP's queue and takes one out, and many are rolled back.
func TestALongQueueCostsAnEventNoMoreThanAShortOne(t *testing.T) {
	withQueues := func(length int) *kernel.Outcome {
		m := &sim.Model[state, message]{
			LPs: 2,
			Start: func(c *sim.Context[message], s *state) {
				for range length {
					s.stock.list.Append(c, 0)
				}
				for range 4 {
					c.Send(c.Self(), c.Random().Delay(1), message{})
				}
			},
			Handle: func(c *sim.Context[message], s *state, in message) {
				s.stock.list.Append(c, s.stock.list.Remove(c, 0)+1)
				c.Send(sim.LP(c.Random().IntN(2)), c.Random().Delay(1), in)
			},
		}
		return must(t, func(ctx context.Context, job kernel.Job) (*kernel.Outcome, error) {
			return tw.Run(ctx, m, job, tw.Defaults())
		},
			kernel.Job{Machine: platformOf(t, "multicore", 2), End: 1000, Seed: 1})
	}
	short, long := withQueues(10), withQueues(1_000_000)
	if ratio := float64(long.Elapsed) / float64(short.Elapsed); math.Abs(ratio-1) > 0.03 || long.RolledBack < 100 || long.Digest == short.Digest {
		t.Errorf("a long queue takes %.2f times as long, with %d events undone", ratio, long.RolledBack)
	}
}

func TestContainersGoThroughTheCaches(t *testing.T) {
	stalls := func(length int) float64 {
		return finished(t, &sim.Model[state, message]{
			LPs: 1,
			Start: func(c *sim.Context[message], s *state) {
				for range length {
					s.stock.list.Append(c, 0)
				}
				c.Send(0, 1, message{})
			},
			Handle: func(c *sim.Context[message], s *state, in message) {
				s.hash += s.stock.list.At(c.Random().IntN(length))
				c.Send(0, 0.01, in)
			},
		}, "machine=ksr2 protocol=seq").Breakdown["memory_stall"]
	}
	if small, large := stalls(100), stalls(200_000); large < 10*small {
		t.Errorf("random reads stall for %g s in a small list, and %g s in a large one", small, large)
	}
}

func TestTheDefaultWindowsSuitTheModel(t *testing.T) {
	for unsuited, settings := range map[string]string{
		"successors": "machine=multicore procs=2 end=3 workload.lps=8000 workload.population=400 workload.topology=torus workload.lookahead=0.01",
		"global":     "machine=sequent procs=8 end=200 workload=multistage workload.stages=4 workload.grain=100us",
	} {
		chosen, other := run(t, "protocol=ctw", settings), run(t, "protocol=ctw", settings, "protocol.algorithm="+unsuited)
		if got, _ := chosen.Experiment.Scalar("protocol.algorithm"); got == "auto" || chosen.Seconds >= other.Seconds {
			t.Errorf("%s is chosen, and takes %g s against %g s with %s", got, chosen.Seconds, other.Seconds, unsuited)
		}
		if warned := strings.Contains(strings.Join(other.Warnings, ""), "algorithm=global spares"); warned != (unsuited == "successors") {
			t.Errorf("with %s, the warnings are %q", unsuited, other.Warnings)
		}
	}
}
