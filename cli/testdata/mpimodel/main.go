// Mpimodel has a model that goes wrong in several ways, for the tests of runs on MPI.
package main

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"

	"github.com/twemu/twemu"
	"github.com/twemu/twemu/cli"
	"github.com/twemu/twemu/sim"
)

type settings struct {
	How string `key:"how" enum:"ring,panic,nil,kill,stuck,stuck-later,flood"`
}

type message struct{ data []byte }

const last = 3

func build(s settings) *sim.Model[int, message] {
	m := &sim.Model[int, message]{
		LPs: last + 1, Lookahead: 1,
		Start: func(c *sim.Context[message], _ *int) { c.Send(c.Self(), c.Random().Delay(1), message{}) },
		Handle: func(c *sim.Context[message], seen *int, in message) {
			if *seen++; c.Now() > 20 {
				fail(s.How, c.Self(), c.Now())
			}
			c.Output(in)
			c.Send((c.Self()+1)%(last+1), 1+c.Random().Delay(1), message{append(in.data[:len(in.data)%5], 'x')})
		},
		Output: func(lp sim.LP, at sim.Time, m message) {
			if at < 100 {
				fmt.Fprintln(os.Stderr, "output", at, lp, string(m.data))
			}
		},
		Results: func(seen []int, _ sim.Time) map[string]float64 {
			return map[string]float64{"last": float64(seen[last])}
		},
	}
	if s.How == "flood" {
		m.Links, m.Handle = func(from sim.LP) []sim.Link { return []sim.Link{{To: last, Lookahead: 1000}} }, flood
	}
	return m
}

func fail(how string, lp sim.LP, now sim.Time) {
	switch {
	case (how == "stuck" || how == "stuck-later" && now > 20_000) && lp == 0:
		time.Sleep(time.Hour)
	case lp != last:
	case how == "panic":
		panic("boom")
	case how == "nil":
		*(*int)(nil) = 1
	case how == "kill":
		_ = syscall.Kill(os.Getpid(), syscall.SIGKILL)
	}
}

// flood has LP 0 send a megabyte at each of its events to the last LP, which is slow and watches its memory.
func flood(c *sim.Context[message], _ *int, in message) {
	switch {
	case c.Self() == 0:
		c.Send(0, 100, message{})
		c.Send(last, 1000, message{make([]byte, 1<<20)})
	case len(in.data) > 0:
		const mostMiB = 200
		if heldMiB() > mostMiB {
			if runtime.GC(); heldMiB() > mostMiB {
				panic(fmt.Sprint("the receiver holds ", heldMiB(), " MiB"))
			}
		}
		c.Spend(sim.Work{Time: 2 * sim.Millisecond})
	}
}

func heldMiB() uint64 {
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return memory.HeapAlloc >> 20
}

func main() { cli.Main(twemu.Define("ring", 100, settings{How: "ring"}, build)) }
