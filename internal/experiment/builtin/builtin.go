// Package builtin lists the workloads that every program has.
package builtin

import (
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/workloads/flow"
	"github.com/twemu/twemu/workloads/mobile"
	"github.com/twemu/twemu/workloads/multistage"
	"github.com/twemu/twemu/workloads/pcs"
	"github.com/twemu/twemu/workloads/phold"
	"github.com/twemu/twemu/workloads/torus"
)

// Workloads begins with the default one.
var Workloads = []workload.Workload{
	workload.Define("phold", "The standard benchmark: a fixed population of events hops between LPs", phold.End, phold.Defaults(), phold.New),
	workload.Define("pcs", "A cellular network whose portables move and call (Das et al.)", pcs.End, pcs.Defaults(), pcs.New),
	workload.Define("mobile", "Calls in hexagonal cells, with events of very unequal cost (Quaglia and Cortellessa)", mobile.End, mobile.Defaults(), mobile.New),
	workload.Define("flow", "Tokens circling a 4 x 8 torus (Ferscha)", flow.End, flow.Defaults(), flow.New),
	workload.Define("torus", "A closed queueing network (Ayani and Rajaei)", torus.End, torus.Defaults(), torus.New),
	workload.Define("multistage", "A feed-forward switching network with a hot spot (Ayani and Rajaei)", multistage.End, multistage.Defaults(), multistage.New),
}
