package torus

import (
	"fmt"

	"github.com/twemu/twemu/sim"
)

// End is the default end of a run.
const End sim.Time = 8000

// Settings describe a closed queueing network on a torus.
type Settings struct {
	Size          int      `key:"size" min:"1" max:"4096" doc:"nodes along each side"`
	Population    int      `key:"population" max:"1000000" doc:"jobs at each node at the start"`
	Service       sim.Time `key:"service" max:"1e12" doc:"the part of the service time that all nodes share (C)"`
	ServiceSpread sim.Time `key:"service_spread" max:"1e12" doc:"mean of an exponential part drawn once for each node (A)"`
	ServiceRandom sim.Time `key:"service_random" max:"1e12" doc:"mean of an exponential part drawn for each visit (B)"`
	Servers       string   `key:"servers" enum:"one,unlimited" doc:"at each node; with unlimited servers no job waits"`
	Lazy          int      `key:"lazy" doc:"number of slow nodes, spread evenly"`
	Slowdown      float64  `key:"slowdown" min:"1" max:"1e6" doc:"how many times slower a lazy node is"`
	Grain         sim.Work `key:"grain" doc:"work per event"`
}

// Defaults returns the largest torus that Ayani and Rajaei simulated.
func Defaults() Settings {
	return Settings{Size: 20, Population: 10, Service: 10, Servers: "one", Slowdown: 10}
}

const (
	mostJobs     = 50_000_000
	leastService = 1e-6
)

// Validate reports settings that do not fit together.
func (s *Settings) Validate(fail func(key, problem string)) {
	nodes := s.Size * s.Size
	switch jobs := int64(nodes) * int64(s.Population); {
	case jobs > mostJobs:
		fail("population", fmt.Sprintf("that makes %d jobs in all, and the limit is %d; use a smaller population or size", jobs, mostJobs))
	case s.Lazy > nodes:
		fail("lazy", fmt.Sprintf("a torus of size %d has only %d nodes; use fewer lazy nodes or a larger size", s.Size, nodes))
	case s.Service+s.ServiceSpread+s.ServiceRandom < leastService:
		fail("service", fmt.Sprintf("with no service time, simulated time never advances; make service, service_spread or service_random at least %v", leastService))
	}
}
