// Package experiment turns what a user asks for into a run: it reads an
// experiment, lays overrides on it, checks it, runs it and its sequential
// baseline, and gives the result.
package experiment

import (
	"context"
	"slices"
	"strings"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/calibrate"
	"github.com/twemu/twemu/internal/conf"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/workloads/flow"
	"github.com/twemu/twemu/workloads/mobile"
	"github.com/twemu/twemu/workloads/multistage"
	"github.com/twemu/twemu/workloads/pcs"
	"github.com/twemu/twemu/workloads/phold"
	"github.com/twemu/twemu/workloads/torus"
)

// Protocol is a family of engines.
type Protocol struct {
	Name, About string
	// Defaults returns a pointer to its settings.
	Defaults func() any
}

// Protocols lists them all.
var Protocols = []Protocol{
	{"seq", "Sequential: one processor, one queue", func() any { return new(seq.Defaults()) }},
	{"tw", "Time Warp: run ahead, and roll back when wrong", func() any { return new(tw.Defaults()) }},
	{"cmb", "Chandy-Misra-Bryant: wait until null messages say it is safe", func() any { return new(cmb.Defaults()) }},
	{"ctw", "Conservative time windows: agree at barriers on what is safe", func() any { return new(ctw.Defaults()) }},
}

var builtIn = []Workload{
	Define("phold", "The standard benchmark: a fixed population of events hops between LPs", phold.End, phold.Defaults(), phold.New),
	Define("pcs", "A cellular network whose portables move and call (Das et al.)", pcs.End, pcs.Defaults(), pcs.New),
	Define("mobile", "Calls in hexagonal cells, with events of very unequal cost (Quaglia and Cortellessa)", mobile.End, mobile.Defaults(), mobile.New),
	Define("flow", "Tokens circling a 4 x 8 torus (Ferscha)", flow.End, flow.Defaults(), flow.New),
	Define("torus", "A closed queueing network (Ayani and Rajaei)", torus.End, torus.Defaults(), torus.New),
	Define("multistage", "A feed-forward switching network with a hot spot (Ayani and Rajaei)", multistage.End, multistage.Defaults(), multistage.New),
}

// Catalog is what the names in an experiment can refer to.
type Catalog struct {
	// Workloads begins with the default one.
	Workloads []Workload
	// DefaultMachine applies to an experiment that names none.
	DefaultMachine string
	// Calibrate measures this computer, when the cache has no measurement.
	Calibrate func(ctx context.Context, quick bool) (*calibrate.Calibration, error)
	// Warn receives warnings that belong to no one run.
	Warn func(string)
}

// NewCatalog returns the built-in workloads, preceded by the user's own.
func NewCatalog(own ...Workload) *Catalog {
	own = slices.Clone(own)
	for i := range own {
		own[i].ownCode = true
	}
	return &Catalog{
		Workloads: slices.Concat(own, builtIn), DefaultMachine: "ksr2", Warn: func(string) {},
		Calibrate: func(ctx context.Context, quick bool) (*calibrate.Calibration, error) {
			return calibrate.Run(ctx, calibrate.Options{Quick: quick})
		},
	}
}

// Workload finds a workload by name.
func (c *Catalog) Workload(name string) (Workload, bool) {
	for _, w := range c.Workloads {
		if sameName(w.Name, name) {
			return w, true
		}
	}
	return Workload{}, false
}

// WorkloadNames lists the workloads that have a name.
func (c *Catalog) WorkloadNames() (names []string) {
	for _, w := range c.Workloads {
		names = append(names, w.Name)
	}
	return names
}

// ProtocolNames lists the protocols.
func ProtocolNames() (names []string) {
	for _, p := range Protocols {
		names = append(names, p.Name)
	}
	return names
}

// FindProtocol finds a protocol by name.
func FindProtocol(name string) (Protocol, bool) {
	for _, p := range Protocols {
		if sameName(p.Name, name) {
			return p, true
		}
	}
	return Protocol{}, false
}

func sameName(a, b string) bool { return strings.EqualFold(strings.TrimSpace(a), strings.TrimSpace(b)) }

// Choices ends an error about an unknown name.
func Choices(name string, known []string) string {
	list := "use one of " + strings.Join(known, ", ")
	if guess := conf.Suggest(name, known); guess != "" {
		return "did you mean " + guess + "? Otherwise " + list
	}
	return list
}
