package emu

import (
	"errors"
	"fmt"
	"iter"
	"strings"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

// scheduler always resumes the processor with the earliest clock.
type scheduler struct {
	hardware    *Hardware
	machine     *platform.Machine
	meters      []*platform.Meter
	procs       []coroutine
	readyQueue  readyQueue
	running     *platform.Meter
	prefetchers []platform.Prefetcher
}

type coroutine struct {
	resume  func() (struct{}, bool)
	suspend func(struct{}) bool
	// due is when a parked processor goes on. Zero while it is not parked, so
	// that no wake-up is early enough to apply.
	due    units.Duration
	reason string // what it is parked for
	stack  prefetch.Span
}

func newScheduler(h *Hardware) *scheduler {
	s := &scheduler{hardware: h, procs: make([]coroutine, h.Processors), readyQueue: newReadyQueue(h.Processors)}
	if h.Processors >= crowded {
		const each, most = 256 * units.KiB, 4 * units.GiB
		platform.PreferHugePages(min(units.Bytes(h.Processors)*each, most))
	}
	s.prefetchers = h.prefetchers()
	costsAt := map[float64]*platform.Costs{1: &h.Costs}
	for id := range h.Processors {
		speed := 1.0
		if h.Speeds != nil {
			speed = h.Speeds[id]
		}
		if costsAt[speed] == nil {
			costsAt[speed] = h.Costs.AtSpeed(speed)
		}
		s.meters = append(s.meters, &platform.Meter{
			Horizon: platform.Never, Latency: h.Latency,
			Costs: costsAt[speed], Memory: h.Memory, Network: h.Network, CoresPerNode: h.CoresPerNode, Packs: h.Packs, Calls: h.Calls, Scheduler: s,
		})
	}
	return s
}

func (s *scheduler) Start() units.Duration {
	var start units.Duration
	for _, m := range s.meters {
		start = max(start, m.Clock)
	}
	for _, m := range s.meters {
		m.Clock = start
		clear(m.Steps[:])
		clear(m.Spent[:])
	}
	s.hardware.ResetFigures()
	return start
}

func (s *scheduler) Interleave(body func(proc int)) {
	for id := range s.procs {
		c := &s.procs[id]
		c.resume, _ = iter.Pull(func(suspend func(struct{}) bool) {
			c.suspend = suspend
			body(id)
		})
		s.readyQueue.set(id, s.meters[id].Clock)
	}
	for left := len(s.procs); left > 0; {
		id, at := s.readyQueue.first()
		if at == platform.Never {
			s.abandon()
			continue
		}
		if s.running = s.meters[id]; len(s.procs) >= crowded {
			s.prefetch(id)
		}
		s.running.Horizon = s.readyQueue.second()
		if _, alive := s.procs[id].resume(); !alive {
			s.readyQueue.set(id, platform.Never)
			left--
		}
	}
}

// crowded is the number of processors from which their data outgrow a core's caches.
const crowded = 64

func (s *scheduler) prefetch(proc int) {
	prefetch.Of(s.running).Fetch()
	s.procs[proc].stack.Fetch()
	for _, part := range s.prefetchers {
		part.Prefetch(proc)
	}
	s.running.FetchHot()
}

func (s *scheduler) Yield(proc int) {
	s.readyQueue.set(proc, s.meters[proc].Clock)
	s.procs[proc].stack = prefetch.Stack()
	s.procs[proc].suspend(struct{}{})
}

func (s *scheduler) Park(proc int, until units.Duration, reason string) units.Duration {
	if until < s.meters[proc].Horizon {
		return until // nobody else runs before then
	}
	c := &s.procs[proc]
	c.due, c.reason, c.stack = until, reason, prefetch.Stack()
	s.readyQueue.set(proc, until)
	c.suspend(struct{}{})
	until, c.due = c.due, 0
	return until
}

func (s *scheduler) Wake(proc int, at units.Duration) {
	c := &s.procs[proc]
	if at >= c.due {
		return
	}
	c.due = max(at, s.meters[proc].Clock)
	s.readyQueue.set(proc, c.due)
	s.running.Horizon = min(s.running.Horizon, c.due)
}

// abandon ends a run in which every remaining processor is parked for good. If
// the run had not been stopped already, that is a hang.
func (s *scheduler) abandon() {
	const mostNamed = 8
	var waits []string
	for id := range s.procs {
		if c := &s.procs[id]; c.due == platform.Never {
			waits = append(waits, fmt.Sprintf("processor %d waits for %s", id, c.reason))
			s.Wake(id, s.meters[id].Clock)
		}
	}
	if len(waits) > mostNamed {
		waits = append(waits[:mostNamed], fmt.Sprintf("and %d more", len(waits)-mostNamed))
	}
	s.machine.Stop(errors.New("the emulated machine hangs: " + strings.Join(waits, "; ")))
}
