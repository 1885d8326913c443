package sim_test

import (
	"context"
	"fmt"
	"log"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/sim"
)

func run[S, M any](end sim.Time, model *sim.Model[S, M]) {
	workloads := []twemu.Workload{twemu.Model("example", end, model)}
	if _, err := twemu.Run(context.Background(), twemu.Experiment{Workloads: workloads, Set: []string{"procs=2"}}); err != nil {
		log.Fatal(err)
	}
}

// Two LPs on two processors hit a ball to and fro. Output comes in order, and only
// from events that have committed.
func Example() {
	type player struct{ hits int }
	type ball struct{ rally int }
	run(4, &sim.Model[player, ball]{
		LPs: 2,
		Start: func(c *sim.Context[ball], _ *player) {
			if c.Self() == 0 {
				c.Send(0, 0, ball{1})
			}
		},
		Handle: func(c *sim.Context[ball], p *player, b ball) {
			p.hits++
			c.Output(b)
			c.Send(1-c.Self(), 1.5, ball{b.rally + 1})
		},
		Output: func(lp sim.LP, at sim.Time, b ball) { fmt.Printf("time %v: LP %d plays stroke %d\n", at, lp, b.rally) },
	})
	// Output:
	// time 0: LP 0 plays stroke 1
	// time 1.5: LP 1 plays stroke 2
	// time 3: LP 0 plays stroke 3
}

// A reply that comes in time withdraws the timeout.
func ExampleContext_Withdraw() {
	run(100, &sim.Model[sim.Timer, string]{
		LPs: 2,
		Start: func(c *sim.Context[string], timeout *sim.Timer) {
			*timeout = c.SetTimer(10, "timeout")
			c.Send(c.Self(), 6+8*sim.Time(c.Self()), "reply")
		},
		Handle: func(c *sim.Context[string], timeout *sim.Timer, message string) {
			if message == "reply" && !c.Withdraw(timeout) {
				message = "late reply"
			}
			c.Output(message)
		},
		Output: func(lp sim.LP, at sim.Time, message string) { fmt.Printf("time %v: LP %d: %s\n", at, lp, message) },
	})
	// Output:
	// time 6: LP 0: reply
	// time 10: LP 1: timeout
	// time 14: LP 1: late reply
}

// A stream is a plain value: a copy, such as a saved state holds, repeats its draws.
func ExampleStream() {
	stream := sim.NewStream(1)
	saved := stream
	fmt.Println(stream.Exponential(10) == saved.Exponential(10))
	// Output: true
}
