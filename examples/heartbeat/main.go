// Heartbeat simulates a failure detector. Each server in a ring sends a beat a
// second over a lossy link to the next, which raises an alarm when the beats stop.
// A short timeout finds crashes sooner, but takes lost beats for crashes too.
package main

import (
	"fmt"
	"os"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/cli"
	"github.com/twemu/twemu/sim"
)

type settings struct {
	Servers int      `key:"servers" min:"2" doc:"servers in the ring"`
	Loss    float64  `key:"loss" max:"1" doc:"chance that a beat is lost"`
	Timeout sim.Time `key:"timeout" above:"0" doc:"seconds of silence before an alarm"`
}

type server struct {
	watchdog        sim.Timer
	crashes, alarms int
}

type message int

const (
	tick    message = iota // time to send a beat
	beat                   // from the server before
	silence                // the watchdog has run out
)

func build(s settings) *sim.Model[server, message] {
	const latency, crashChance, reboot = 0.05, 1e-4, 30
	next := func(lp sim.LP) sim.LP { return (lp + 1) % sim.LP(s.Servers) }
	return &sim.Model[server, message]{
		LPs:   s.Servers,
		Links: func(from sim.LP) []sim.Link { return []sim.Link{{To: next(from), Lookahead: latency}} },
		Start: func(c *sim.Context[message], _ *server) { c.Send(c.Self(), c.Random().Delay(1), tick) },
		Handle: func(c *sim.Context[message], me *server, m message) {
			switch random := c.Random(); {
			case m == tick && random.Chance(crashChance):
				me.crashes++
				c.Send(c.Self(), reboot, tick)
			case m == tick:
				if !random.Chance(s.Loss) {
					c.Send(next(c.Self()), latency+random.Delay(0.02), beat)
				}
				c.Send(c.Self(), 1, tick)
			case m == beat:
				c.Withdraw(&me.watchdog)
				me.watchdog = c.SetTimer(s.Timeout, silence)
			case m == silence:
				me.alarms++
				c.Output(m)
			}
		},
		Output: func(lp sim.LP, at sim.Time, _ message) {
			fmt.Fprintf(os.Stderr, "%6.1f s: server %d raises an alarm\n", at, lp)
		},
		Results: func(servers []server, _ sim.Time) map[string]float64 {
			totals := map[string]float64{}
			for _, s := range servers {
				totals["crashes"] += float64(s.crashes)
				totals["alarms"] += float64(s.alarms)
			}
			return totals
		},
	}
}

func main() {
	cli.Main(twemu.Define("heartbeat", 300, settings{Servers: 128, Loss: 0.05, Timeout: 3.5}, build))
}
