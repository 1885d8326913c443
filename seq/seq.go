// Package seq is the sequential engine. It defines the history that every other
// protocol must reproduce, and the time that their speedup is measured against.
package seq

import (
	"context"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// Settings are those of the sequential engine.
type Settings struct {
	Queue string `key:"queue" enum:"calendar,skew,splay,heap,list,splay_on_insert" doc:"the pending-event set"`
}

// Defaults returns the settings that apply where none is given.
func Defaults() Settings { return Settings{Queue: "calendar"} }

// Run simulates model on a machine with one processor.
//
// Deprecated: Only this module can make a job. Call twemu.Run with the setting protocol=seq.
func Run[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings Settings) (*kernel.Outcome, error) {
	world, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	return world.Run(ctx, func(part *kernel.Partition[S, M]) func() {
		runner := safeloop.NewRunner(part, &eventq.Supply[M]{Size: world.EventSize})
		pending := kernel.NewQueue[M](settings.Queue, part)
		for i := range part.First {
			pending.Push(runner.NewEvent(&part.First[i]))
		}
		runner.Advance(&event.Last) // it has all events, in order
		return func() {
			const stretch = 1024 // events between reports of progress
			for end := (event.Key{Time: job.End}); runner.Run(pending, &end, stretch, platform.Never) > 0; {
				part.Proc.StopIfAsked()
				part.Settle(safeloop.Next(pending))
			}
			part.Leave(pending.Len())
		}
	})
}
