// Package cmb is the Chandy-Misra-Bryant protocol, in the four forms that Ferscha
// compares. A processor handles an event only once every channel into it has
// promised that nothing earlier will come. Null messages carry the promises that
// no event does.
package cmb

import (
	"context"

	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/engine/safeloop"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Settings choose a variant of CMB.
type Settings struct {
	Nulls   string            `key:"nulls" enum:"sender,receiver" doc:"send null messages unasked, or only when a blocked receiver requests one"`
	GVT     bool              `key:"gvt" doc:"a blocked processor also asks for GVT, which advances all channels at once"`
	Circuit string            `key:"circuit" enum:"auto,ring,tree" doc:"the circuit of GVT tokens; auto is a flag on shared memory"`
	Queue   string            `key:"queue" enum:"calendar,skew,splay,heap,list,splay_on_insert" doc:"the pending-event set"`
	Batch   units.OrAuto[int] `key:"batch" min:"1" max:"1000000" doc:"events handled between exchanges of mail; auto also withholds null messages that promise little more"`

	MaxAhead *int `key:"max_ahead" min:"2" max:"1000000000" doc:"the most events that a processor sends beyond a time that GVT has yet to reach; by default 4096"`
}

// Defaults returns the settings that apply where none is given.
func Defaults() Settings {
	return Settings{Nulls: "sender", Circuit: "auto", Queue: "calendar", Batch: units.OrAuto[int]{Auto: true}}
}

// Run simulates model under CMB.
//
// Deprecated: Only this module can make a job. Call twemu.Run with the setting protocol=cmb.
func Run[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings Settings) (*kernel.Outcome, error) {
	world, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	links, err := world.ConservativeLinks(ctx, "cmb", "--protocol tw, or --protocol ctw --set protocol.algorithm=global")
	if err != nil {
		return nil, err
	}
	if procs := len(world.Parts); links.Out == nil && procs > platform.ManyProcs {
		return nil, input.Errorf("cmb cannot run this model on %d processors: any LP may send to any other, so each processor would keep a channel to all; use at most %d, give the model its links, or use --protocol ctw", procs, platform.ManyProcs)
	}
	var (
		outgoing = links.Channels(len(world.Parts))
		incoming = kernel.Reversed(outgoing)
		mail     = platform.NewMail(job.Machine, sizeOf(world))
		agents   = gvt.New(job.Machine, settings.Circuit, false)
		reaction = reactionTimes(links, world.Homes, len(world.Parts))
		supply   = &eventq.Supply[M]{Size: world.EventSize}
	)
	return world.Run(ctx, func(part *kernel.Partition[S, M]) func() {
		p := part.Proc
		w := &worker[S, M]{
			part: part, runner: safeloop.NewRunner(part, supply), Settings: settings, p: p, agent: agents[p.ID],
			pending: kernel.NewQueue[M](settings.Queue, part),
			mail:    mail, outbox: platform.NewOutbox(mail),
		}
		w.runner.Connect(links, w.send)
		w.reaction = reaction[p.ID]
		w.limitSending(settings.MaxAhead)
		w.openChannels(incoming[p.ID], outgoing[p.ID])
		for i := range part.First {
			w.pending.Push(w.runner.NewEvent(&part.First[i]))
		}
		return w.loop
	})
}
