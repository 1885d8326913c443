// Package ctw is conservative time windows (Ayani and Rajaei). All processors go
// through iterations together: they work out for each LP a window of time in which
// nothing more can reach it, and then handle the events in those windows.
//
// Windows here are open at their far end. The paper's are closed, which would let
// an event run before a tie that precedes it has arrived.
package ctw

import (
	"context"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Settings choose a window algorithm.
type Settings struct {
	Algorithm  string   `key:"algorithm" enum:"auto,tpa,distances,successors,global,processors,batches" doc:"whichever of successors, global and processors is fastest in a short trial; one event per LP; windows from all distances; from immediate successors; one ceiling for all; one window for each processor; or the least lookahead, in a fixed number of batches"`
	Lag        sim.Time `key:"lag" doc:"no window reaches further than this beyond the earliest event; 0 for no bound"`
	Assignment string   `key:"assignment" enum:"static,dynamic" doc:"with a window for each LP on shared memory: its own processor handles it, or the next that is free"`
	Queue      string   `key:"queue" enum:"auto,calendar,skew,splay,heap,list,splay_on_insert" doc:"the pending-event set under static assignment; auto is a heap for each LP, or for global a calendar for each processor"`

	Pace *int `key:"pace" min:"1" max:"100000000" doc:"where some LP has nothing to wait for: the events that an iteration aims at; by default 2 per LP, and at least 32 per processor"`

	Batch       *int `key:"batch" min:"1" max:"1000000" doc:"algorithm batches: events handled between looks at the mail; by default 16"`
	GVTInterval *int `key:"gvt_interval" min:"1" max:"1000000" doc:"algorithm batches: batches between two reductions, even empty ones; by default 16"`
}

// Defaults returns the settings that apply where none is given.
func Defaults() Settings {
	return Settings{Algorithm: "auto", Assignment: "static", Queue: "auto"}
}

// Applies reports whether a key has any effect, given the other settings.
func (s *Settings) Applies(key string) bool {
	if key == "batch" || key == "gvt_interval" {
		return s.Algorithm == "batches"
	}
	return key != "assignment" && key != "pace" || s.windowsPerLP()
}

func (s *Settings) windowsPerLP() bool {
	return s.Algorithm != "global" && s.Algorithm != "processors" && s.Algorithm != "batches"
}

// windows is one processor's side of an algorithm.
type windows[M any] interface {
	// file stores an event for one of the processor's LPs.
	file(s *event.Send[M])
	// contribute adds the processor's pending events to its part of the LBTS.
	contribute(part *lbts)
	// run finds the windows and handles their events.
	run(all *lbts)
}

// Run simulates model under conservative time windows.
//
// Deprecated: Only this module can make a job. Call twemu.Run with the setting protocol=ctw.
func Run[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings Settings) (*kernel.Outcome, error) {
	world, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	links, err := world.ConservativeLinks(ctx, "ctw", "--protocol tw")
	if err != nil {
		return nil, err
	}
	if settings.Assignment == "dynamic" && !job.Machine.SharesMemory() && world.Warn != nil {
		world.Warn("protocol.assignment has no effect without shared memory: an LP stays on its node")
	}
	var open func(*worker[S, M]) windows[M]
	if settings.Algorithm == "auto" { // no trial has been made
		settings.Algorithm = settings.algorithms(model.LPs)[0]
	}
	if settings.Algorithm == "batches" {
		open = inBatches[S, M](links)
	} else if !settings.windowsPerLP() {
		open = globalCeiling[S, M](links, len(world.Parts))
	} else if open, err = localWindows(ctx, world, links, settings); err != nil {
		return nil, err
	}
	var (
		supply = &eventq.Supply[M]{Size: world.EventSize}
		shared = newExchange(world)
	)
	world.BlockedWhenIdle = true
	return world.Run(ctx, func(part *kernel.Partition[S, M]) func() {
		w := &worker[S, M]{part: part, runner: safeloop.NewRunner(part, supply), Settings: settings, exchange: shared, p: part.Proc}
		w.outbox = platform.NewOutbox(shared.mail)
		w.runner.Connect(links, w.send)
		w.windows = open(w)
		for i := range part.First {
			w.windows.file(&part.First[i])
		}
		return w.loop
	})
}

func (s *Settings) queue(automatic string) string {
	if s.Queue == "auto" {
		return automatic
	}
	return s.Queue
}
