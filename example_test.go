package twemu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/sim"
)

// A model commits the same history under every protocol.
func ExampleRun() {
	digests := map[string]bool{}
	for _, protocol := range []string{"seq", "tw", "cmb", "ctw"} {
		result, err := twemu.Run(context.Background(), twemu.Experiment{
			Set: []string{"machine=myrinet", "procs=4", "end=10", "protocol=" + protocol, "workload.lookahead=1"},
		})
		if err != nil {
			log.Fatal(err)
		}
		digests[result.Digest] = true
	}
	fmt.Println("histories:", len(digests))
	// Output: histories: 1
}

// The tagged fields of a struct become settings.
func ExampleDefine() {
	type settings struct {
		Runners int `key:"runners" min:"1" doc:"runners in the relay"`
	}
	relay := twemu.Define("relay", 100, settings{Runners: 4}, func(s settings) *sim.Model[int, struct{}] {
		return &sim.Model[int, struct{}]{
			LPs: s.Runners,
			Start: func(c *sim.Context[struct{}], _ *int) {
				if c.Self() == 0 {
					c.Send(0, 0, struct{}{})
				}
			},
			Handle: func(c *sim.Context[struct{}], legs *int, baton struct{}) {
				*legs++
				c.Send((c.Self()+1)%sim.LP(s.Runners), 1, baton)
			},
			Results: func(legs []int, _ sim.Time) map[string]float64 {
				return map[string]float64{"laps": float64(legs[0])}
			},
		}
	})
	for _, setting := range []string{"workload.runners=10", "workload.runners=0"} {
		result, err := twemu.Run(context.Background(), twemu.Experiment{Workloads: []twemu.Workload{relay}, Set: []string{setting}})
		if err != nil {
			fmt.Println("bad input:", twemu.IsBadInput(err))
			continue
		}
		fmt.Println(result.Committed, "legs,", result.Model["laps"], "laps")
	}
	// Output:
	// 100 legs, 10 laps
	// bad input: true
}
