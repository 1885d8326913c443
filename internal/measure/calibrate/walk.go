package calibrate

import (
	"context"

	"github.com/twemu/twemu/cmb"
	"github.com/twemu/twemu/ctw"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/tw"
	"github.com/twemu/twemu/units"
)

// walk is the model that exercises the engines: walkers step forward round a ring
// of LPs. Its handler has no branches, and costs the same under all settings.
type walk struct {
	lps, walkers int
	stride       int      // a step goes up to this many LPs, less one, ahead
	spread       sim.Time // its delay is one plus an exponential time, rarely more than this
	words        int      // of table, of which a step writes one
}

type (
	walkModel = sim.Model[uint64, uint32]
	engine    func(context.Context, *walkModel, kernel.Job) (*kernel.Outcome, error)
)

func (w walk) model() *walkModel {
	step := func(c *sim.Context[uint32], from sim.LP) {
		c.Send((from+sim.LP(c.Random().IntN(w.stride)))&sim.LP(w.lps-1), 1+c.Random().Delay(w.spread/3), 0)
	}
	m := &walkModel{
		LPs: w.lps, TableWords: w.words, Lookahead: 1, Grain: func(int) sim.Work { return sim.Work{} },
		Start: func(c *sim.Context[uint32], _ *uint64) {
			for n := int(c.Self()); n < w.walkers; n += w.lps {
				step(c, c.Self())
			}
		},
		Handle: func(c *sim.Context[uint32], visits *uint64, _ uint32) {
			*visits++
			if step(c, c.Self()); w.words > 0 {
				c.Table().Set(c.Random().IntN(w.words), *visits)
			}
		},
	}
	if w.stride < w.lps {
		m.Links = func(from sim.LP) (links []sim.Link) {
			for ahead := range sim.LP(w.stride) {
				links = append(links, sim.Link{To: (from + ahead) & sim.LP(w.lps-1), Lookahead: 1})
			}
			return links
		}
	}
	return m
}

// on returns the program that runs about the given number of events under an engine.
func (w walk) on(run engine, events int) program {
	model, end := w.model(), 1+sim.Time(events)/sim.Time(w.walkers)*(1+w.spread/3)
	return func(ctx context.Context, m *platform.Machine) (platform.Timing, error) {
		outcome, err := run(ctx, model, kernel.Job{Machine: m, End: end, Seed: 1})
		if err != nil {
			return platform.Timing{}, err
		}
		return outcome.Timing, nil
	}
}

func sequential(queue string) engine {
	return func(ctx context.Context, m *walkModel, job kernel.Job) (*kernel.Outcome, error) {
		return seq.Run(ctx, m, job, seq.Settings{Queue: queue})
	}
}

func timeWarp(change func(*tw.Settings)) engine {
	settings := tw.Defaults()
	change(&settings)
	return func(ctx context.Context, m *walkModel, job kernel.Job) (*kernel.Outcome, error) {
		return tw.Run(ctx, m, job, settings)
	}
}

func nullMessages(batch int) engine {
	settings := cmb.Defaults()
	settings.Batch = given(batch)
	return func(ctx context.Context, m *walkModel, job kernel.Job) (*kernel.Outcome, error) {
		return cmb.Run(ctx, m, job, settings)
	}
}

func windows(algorithm string, lag sim.Time) engine {
	settings := ctw.Defaults()
	settings.Algorithm, settings.Lag = algorithm, lag
	return func(ctx context.Context, m *walkModel, job kernel.Job) (*kernel.Outcome, error) {
		return ctw.Run(ctx, m, job, settings)
	}
}

func given[T any](value T) units.OrAuto[T] { return units.OrAuto[T]{Value: value} }

// enginePrograms vary the mix of steps as widely as one thread can. A scheduler
// that goes by LPs' clocks rolls back even there.
func enginePrograms(events int) []program {
	var (
		tiny   = walk{lps: 32, walkers: 64, stride: 3, spread: 6}
		small  = walk{lps: 256, walkers: 512, stride: 256, spread: 6}
		ring   = walk{lps: 256, walkers: 1024, stride: 5, spread: 3}
		modest = walk{lps: 1024, walkers: 2048, stride: 1024, spread: 12}
		tied   = walk{lps: 256, walkers: 2048, stride: 5}
		medium = walk{lps: 1024, walkers: 12_000, stride: 1024, spread: 6}
		large  = walk{lps: 32_768, walkers: 65_536, stride: 32_768, spread: 3}
		thin   = walk{lps: 1024, walkers: 2048, stride: 4, spread: 12}
		heavy  = walk{lps: 64, walkers: 256, stride: 64, spread: 6, words: 256}
		wide   = walk{lps: 2048, walkers: 2048, stride: 2048, spread: 6, words: 256}

		calendar  = sequential("calendar")
		usual     = timeWarp(func(*tw.Settings) {})
		unbatched = timeWarp(func(s *tw.Settings) { s.Batch = given(1) })
		logging   = timeWarp(func(s *tw.Settings) { s.Saving = "incremental" })
	)
	return []program{
		// The usual settings come in several sizes, so that they weigh most.
		ring.on(calendar, events), ring.on(usual, events), modest.on(calendar, events), modest.on(usual, events),
		tiny.on(calendar, events), small.on(calendar, events), tied.on(calendar, events), medium.on(calendar, events),
		large.on(calendar, 2*events), wide.on(calendar, events),
		tiny.on(sequential("heap"), events), ring.on(sequential("heap"), events/2), tiny.on(sequential("list"), events/2),
		small.on(sequential("splay"), events/4), small.on(sequential("skew"), events/4),

		tiny.on(usual, events), small.on(usual, events), tied.on(usual, events), medium.on(usual, events), large.on(usual, 2*events),
		small.on(unbatched, events/2), heavy.on(usual, events/2), wide.on(usual, events/2), heavy.on(logging, events),
		small.on(timeWarp(func(s *tw.Settings) { s.GVTPeriod, s.Batch = given(4), given(4) }), events/2),
		small.on(timeWarp(func(s *tw.Settings) { s.Saving = "periodic" }), events),
		small.on(timeWarp(func(s *tw.Settings) { s.Allocator = "malloc" }), events/2),
		tiny.on(timeWarp(func(s *tw.Settings) { s.Scheduler, s.Window = "wgs", given[sim.Time](0.5) }), events/4),
		tiny.on(timeWarp(func(s *tw.Settings) { s.Scheduler = "llvtf" }), events/8),

		small.on(nullMessages(1), events/2), ring.on(nullMessages(64), events),
		small.on(windows("global", 0.01), events/2), small.on(windows("successors", 0), events), medium.on(windows("successors", 0), events),
		tiny.on(windows("successors", 0), events/2), ring.on(windows("successors", 0), events), tied.on(windows("successors", 0), events),
		thin.on(windows("successors", 0), events/2), tiny.on(windows("distances", 0), events/2),
	}
}
