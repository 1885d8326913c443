// Package tw is Time Warp: processors run ahead in the hope that nothing earlier
// will arrive, and roll back when something does.
//
// There is one event loop, in worker.go. The variants of GTW (Das et al.),
// ROSS, Ferscha, Quaglia and Cortellessa, and elastic time are policies that it calls,
// chosen by [Settings]. A researcher adds a scheduler with [RegisterScheduler].
package tw

import (
	"context"

	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
)

// engine is what the workers of one run have in common.
type engine[S, M any] struct {
	world *kernel.World[S, M]
	Settings
	direct     bool // buffers move between processors
	agents     []*gvt.Agent
	store      *store[S, M]
	connect    func(*worker[S, M]) transport[S, M]
	clocks     []*platform.Word // each processor's next time, on shared memory
	elasticNet *elasticNet
	newRanking newRanking // nil unless the scheduler is one
}

// Run simulates model under Time Warp.
//
// Deprecated: Only this module can make a job. Call twemu.Run with the setting protocol=tw.
func Run[S, M any](ctx context.Context, model *sim.Model[S, M], job kernel.Job, settings Settings) (*kernel.Outcome, error) {
	world, err := kernel.NewWorld(ctx, model, job)
	if err != nil {
		return nil, err
	}
	en, err := newEngine(world, settings)
	if err != nil {
		return nil, err
	}
	var first *worker[S, M]
	outcome, err := world.Run(ctx, func(part *kernel.Partition[S, M]) func() {
		w := newWorker(en, part)
		if first == nil {
			first = w
		}
		return w.loop
	})
	if err == nil {
		outcome.Tuned = first.tuning.values()
	}
	return outcome, err
}

func newEngine[S, M any](world *kernel.World[S, M], settings Settings) (*engine[S, M], error) {
	m := world.Machine
	en := &engine[S, M]{world: world, Settings: settings, direct: settings.handsBuffersOver(m)}
	if detailed := !settings.Buffers.Auto || settings.selfTuning(); settings.GVT == "blocking" {
		en.agents = gvt.NewBlocking(m, settings.gvtInterval(), detailed)
	} else {
		en.agents = gvt.New(m, settings.GVT, detailed)
	}
	en.store = newStore(en, &eventq.Supply[body[S, M]]{Size: world.EventSize})
	if en.connect = connectByMessages(world); en.direct {
		en.connect = connectDirectly(world)
	} else if world.Warn != nil && (settings.Pools == "receiver" || settings.Transport == "direct") {
		unused := "protocol.transport=direct"
		if settings.Pools == "receiver" {
			unused = "protocol.pools=receiver"
		}
		world.Warn(unused + " has no effect where messages are copied, as on a network: each processor then has its own buffers")
	}
	for i := 0; m.SharesMemory() && i < len(m.Procs); i++ {
		en.clocks = append(en.clocks, m.Procs[i].NewWord(platform.Synchronisation))
	}
	if settings.elastic() && len(m.Procs) > platform.ManyProcs {
		return nil, input.Errorf("protocol.optimism: under %s each processor keeps the progress of every other, which is possible on at most %d; use window", settings.Optimism, platform.ManyProcs)
	} else if settings.elastic() {
		links, err := world.Links()
		if err != nil {
			return nil, err
		}
		en.elasticNet = newElasticNet(m, links, settings)
	}
	var err error
	if en.newRanking, err = settings.prepareRanking(m, world.Homes, world.Links); err != nil {
		return nil, err
	}
	var firstEvents int64
	for _, part := range world.Parts {
		firstEvents += int64(len(part.First))
	}
	if firstEvents > en.capacity() {
		return nil, en.tooFewBuffers(firstEvents, 0)
	}
	return en, nil
}

// handsBuffersOver chooses the transport. Buffers that change hands end up
// interleaved in memory with other processors', and a core that prefetches then
// keeps taking its neighbours' lines away; there, copying is much faster.
func (s *Settings) handsBuffersOver(m *platform.Machine) bool {
	return m.SharesMemory() && (s.Transport == "direct" || s.Transport == "auto" && (!m.Prefetches() || s.Pools == "receiver"))
}

func (en *engine[S, M]) capacity() int64 { return int64(en.store.quota) * int64(len(en.world.Parts)) }

func (en *engine[S, M]) tooFewBuffers(pending int64, at sim.Time) error {
	procs := int64(len(en.world.Parts))
	return input.Errorf("protocol.buffers: too few buffers for this model to exist: at time %v it has %d events pending, and %d processors with %d buffers each hold %d; use at least %d, or auto",
		at, pending, procs, en.store.quota, en.capacity(), pending/procs+1)
}
