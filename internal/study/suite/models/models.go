// Package models gives the suite workloads that are written as a user's would be:
// their handlers really compute, and say nothing of their cost.
package models

import (
	"fmt"
	"unsafe"

	epidemic "github.com/twemu/twemu/examples/epidemic/model"
	roads "github.com/twemu/twemu/examples/roads/model"
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/study/suite/models/fattree"
	"github.com/twemu/twemu/internal/study/suite/models/logic"
	"github.com/twemu/twemu/internal/study/suite/models/market"
	"github.com/twemu/twemu/internal/study/suite/models/neurons"
	"github.com/twemu/twemu/internal/study/suite/models/webcache"
	"github.com/twemu/twemu/sim"
)

// Each pair of state and message types compiles a copy of the engines into every
// program. So these models run in one of two layouts, and hold no strings.
type (
	smallState [8]uint64
	largeState [64]uint64
	message    struct{ first, second uint64 }
)

// Workloads lists them.
var Workloads = []workload.Workload{
	define[smallState]("epidemic", epidemic.End, epidemic.Defaults(), epidemic.New),
	define[smallState]("roads", roads.End, roads.Defaults(), roads.New),
	define[smallState]("logic", logic.End, logic.Defaults(), logic.New),
	define[largeState]("fattree", fattree.End, fattree.Defaults(), fattree.New),
	define[smallState]("market", market.End, market.Defaults(), market.New),
	define[smallState]("neurons", neurons.End, neurons.Defaults(), neurons.New),
	define[smallState]("webcache", webcache.End, webcache.Defaults(), webcache.New),
}

func define[Layout, Settings, S, M any](name string, end sim.Time, defaults Settings, build func(Settings) *sim.Model[S, M]) workload.Workload {
	if unsafe.Sizeof(*new(S)) > unsafe.Sizeof(*new(Layout)) || unsafe.Sizeof(sim.Context[M]{}) != unsafe.Sizeof(sim.Context[message]{}) || unsafe.Sizeof(*new(M)) != unsafe.Sizeof(message{}) {
		panic(fmt.Sprintf("the model %s does not fit its layout", name))
	}
	return workload.Define(name, "A model of the suite", end, defaults, func(s Settings) *sim.Model[Layout, message] {
		m := build(s)
		return &sim.Model[Layout, message]{
			LPs: m.LPs, TableWords: m.TableWords, Links: m.Links, Lookahead: m.Lookahead, Remedy: m.Remedy, Place: m.Place,
			Start: func(c *sim.Context[message], state *Layout) {
				m.Start((*sim.Context[M])(unsafe.Pointer(c)), (*S)(unsafe.Pointer(state)))
			},
			Handle: func(c *sim.Context[message], state *Layout, in message) {
				m.Handle((*sim.Context[M])(unsafe.Pointer(c)), (*S)(unsafe.Pointer(state)), *(*M)(unsafe.Pointer(&in)))
			},
		}
	})
}
