// Package experiment turns what a user asks for into a run: it reads an
// experiment, lays overrides on it, checks it, runs it and its sequential
// baseline, and gives the result.
package experiment

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/protocol"
	"github.com/twemu/twemu/internal/experiment/builtin"
	"github.com/twemu/twemu/internal/experiment/modelfile"
	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/calibrate"
)

// Protocols lists them all.
var Protocols = workload.Protocols

// Progress is how far a stage has come. It is read from another goroutine. A
// *kernel.Progress is one, and is shown with its simulated time and events.
type Progress interface {
	// Share returns the part that is done, from 0 to 1.
	Share() float64
}

// ShareFunc is a function that serves as a [Progress].
type ShareFunc func() float64

// Share calls f.
func (f ShareFunc) Share() float64 { return f() }

// Catalog is what the names in an experiment can refer to.
type Catalog struct {
	// Workloads begins with the default one.
	Workloads []workload.Workload
	// DefaultMachine applies to an experiment that names none.
	DefaultMachine string
	// Calibrate measures this computer, when the cache has no measurement.
	Calibrate func(ctx context.Context, quick bool) (*calibrate.Calibration, error)
	// Warn receives warnings that belong to no one run.
	Warn func(string)
	// Stage is told of each part of resolving that may take long, such as reading a trace,
	// and returns what to call when that is over. Progress is nil if it cannot be told.
	// Drafts may be resolved side by side, so it must be safe for concurrent use.
	Stage func(name string, progress Progress) (end func())

	// Processes is nil where no command is there to start them.
	Processes *Processes
	// Reserve is workloads that only a draft [Draft.WithReserve] can name.
	Reserve []workload.Workload

	// StudyDir, if set, is where the first measurement of this computer and of each
	// model is kept, so that all who share a study use the same.
	StudyDir string

	// notKept has the costs that the cache has not, so that one command measures a model once.
	notKept         map[string]*costs.Table
	usesReserve     bool
	asFirstReleased bool
	own             int // how many of the workloads are the user's own code
}

// NewCatalog returns the built-in workloads, preceded by the user's own.
func NewCatalog(own ...workload.Workload) *Catalog {
	return &Catalog{
		Workloads: slices.Concat(own, builtin.Workloads), own: len(own), DefaultMachine: "ksr2", Warn: func(string) {},
		Stage:   func(string, Progress) func() { return func() {} },
		notKept: map[string]*costs.Table{},
		Calibrate: func(ctx context.Context, quick bool) (*calibrate.Calibration, error) {
			return calibrate.Run(ctx, calibrate.Options{Quick: quick})
		},
	}
}

// Workload finds a workload by name.
func (c *Catalog) Workload(name string) (workload.Workload, bool) {
	for _, w := range c.Workloads {
		if sameName(w.Name, name) {
			return w, true
		}
	}
	return workload.Workload{}, false
}

// isOwn reports whether a workload's handler is the user's, whose cost nobody knows.
func (c *Catalog) isOwn(name string) bool {
	return slices.ContainsFunc(c.Workloads[:c.own], func(w workload.Workload) bool { return sameName(w.Name, name) })
}

// openWorkload returns the workload that a section names: one of the catalog's, or a file.
func (c *Catalog) openWorkload(ctx context.Context, name string, section *conf.Section) (workload.Workload, error) {
	w, known := c.Workload(name)
	if known {
		return w, nil
	}
	info, err := os.Stat(name)
	switch missing := errors.Is(err, fs.ErrNotExist); {
	case missing && !looksLikePath(name):
		return w, section.Errorf("name", "there is no workload %s; %s, or a graph or trace file", input.Quote(name), Choices(name, c.WorkloadNames()))
	case missing:
		return w, section.Errorf("name", "there is no file %q; %s", name, input.NoFileRemedy(name))
	case err != nil:
		return w, section.Errorf("name", "%q cannot be read: %s", name, input.Reason(err))
	}
	reading, err := modelfile.Open(name, info)
	if err != nil {
		return w, err
	}
	defer c.Stage("reading "+filepath.Base(name), reading)()
	return reading.Wait(ctx)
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
func FindProtocol(name string) (*protocol.Protocol, bool) {
	for _, p := range Protocols {
		if sameName(p.Name, name) {
			return p, true
		}
	}
	return nil, false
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
