package multistage

import "github.com/twemu/twemu/sim"

// End is the default end of a run.
const End sim.Time = 2000

// Settings describe a multistage interconnection network.
type Settings struct {
	Stages        int      `key:"stages" min:"1" max:"14" doc:"stages of 2x2 switches; the network has 2^stages inputs"`
	Rate          float64  `key:"rate" min:"1e-12" max:"1e6" doc:"messages per unit of time at each input"`
	Hotspot       float64  `key:"hotspot" max:"1" doc:"share of messages sent to output 0; the rest go to any output"`
	Service       sim.Time `key:"service" max:"1e12" doc:"the part of the service time that all switches share (C)"`
	ServiceSpread sim.Time `key:"service_spread" max:"1e12" doc:"mean of an exponential part drawn once for each switch (A)"`
	ServiceRandom sim.Time `key:"service_random" max:"1e12" doc:"mean of an exponential part drawn once for each message (B)"`
	Servers       string   `key:"servers" enum:"one,unlimited" doc:"at each port; with unlimited servers no message waits"`
	Backlog       sim.Time `key:"backlog" infinite:"true" doc:"the longest wait at a switch; a message that would wait longer is lost"`
	Grain         sim.Work `key:"grain" doc:"work per event"`
}

// Defaults returns a network of Ayani and Rajaei's, with service times that load each link by half.
func Defaults() Settings {
	return Settings{Stages: 6, Rate: 1.0 / 3, Service: 1, ServiceRandom: 0.5, Servers: "one", Backlog: 100}
}
