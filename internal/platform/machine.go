package platform

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/prefetch"
	"github.com/twemu/twemu/units"
)

// ErrClockOverflow ends an emulated run that is too long to count in picoseconds.
var ErrClockOverflow = errors.New("the emulated clock passed 53 days, which is as far as it counts; use an earlier end or less work per event")

const (
	// MostProcs is the most processors of a cluster.
	MostProcs = 65536
	// ManyProcs is the most of any other machine, and the most on which each may keep something for every other.
	ManyProcs = 4096
)

// Emulator runs a machine's processors in place of the host's threads.
type Emulator interface {
	// Start ends the untimed set-up, and returns the time on all clocks.
	Start() units.Duration
	// Interleave runs body once for each processor, until all have returned.
	Interleave(body func(proc int))
}

// Machine is a set of processors, good for one run.
type Machine struct {
	Procs []*Proc

	emulator       Emulator       // nil natively
	origin         units.Duration // on the emulated clocks, when the timed part began
	wire           Wire           // nil unless the processors are processes
	channels       int            // of the wire, in use
	cpus           []int          // of the threads, if they are tied
	packs          bool
	calls          Calls
	congestedUntil units.Duration // see sendPacket
	tree           *Tree
	stopped        atomic.Bool
	stopOnce       sync.Once
	err            error
}

// NewNative returns a machine of real threads.
func NewNative(procs int) *Machine {
	m := &Machine{}
	for id := range procs {
		p := &Proc{ID: id, machine: m}
		p.thread.init(procs)
		m.Procs = append(m.Procs, p)
	}
	return m
}

// NewTied is NewNative with each thread on one of the given hardware threads, in order. With too few of them, none is tied.
func NewTied(procs int, cpus []int) *Machine {
	m := NewNative(procs)
	if len(cpus) >= procs {
		m.cpus = cpus
	}
	return m
}

// NewEmulated returns a machine with a processor for each meter.
func NewEmulated(e Emulator, meters []*Meter) *Machine {
	m := &Machine{emulator: e}
	for id, meter := range meters {
		// Regions begin at different offsets, or all would collide in the same cache sets.
		const stagger = 37 * widestLine
		meter.proc, meter.allocated = id, Addr(id)<<RegionBits+Addr(id%16*stagger)
		meter.interruptAt = Never
		p := &Proc{ID: id, machine: m, meter: meter, apart: meter.Network != nil}
		m.packs, m.calls = meter.Packs, meter.Calls
		if meter.Costs.Ops[OpMispredict] > 0 {
			p.predictor = &predictor{}
		}
		p.NoteHot(prefetch.Of(p))
		m.Procs = append(m.Procs, p)
	}
	return m
}

// SharesMemory reports whether processors can reach each other's memory. If not,
// they may communicate only by [Mail] and [Reduction].
func (m *Machine) SharesMemory() bool { return m.Procs[0].SharesMemory() }

// Prefetches reports whether the processors fetch lines before they are asked for,
// as all of today's do.
func (m *Machine) Prefetches() bool {
	meter := m.Procs[0].meter
	return meter == nil || meter.Costs.Prefetches
}

// Timing is how long a run took and where its processors' time went.
type Timing struct {
	Elapsed units.Duration
	// Spent has a row for each processor, and each row adds up to Elapsed.
	// Natively only waiting and mail are measured; the rest counts as useful work.
	Spent [][NumAccounts]units.Duration
	// Steps counts the charged steps of each emulated processor.
	Steps [][NumOps]int64
	// Costs is what a step takes the first of them, and OwnCosts each one.
	Costs    [NumOps]units.Duration
	OwnCosts []*Costs
}

// Run calls setUp for each processor in turn, which is not timed and must not
// wait, and then runs body on all processors at once.
func (m *Machine) Run(ctx context.Context, setUp, body func(*Proc)) (Timing, error) {
	defer context.AfterFunc(ctx, func() { m.Stop(context.Cause(ctx)) })()
	var timing Timing
	switch {
	case m.wire != nil:
		timing = m.runAsProcess(setUp, body)
		if !m.stopped.Load() { // the processes have yet to sum up
			return timing, nil
		}
	case m.emulator == nil:
		timing = m.runNatively(setUp, body)
	default:
		timing = m.runEmulated(setUp, body)
	}
	m.Stop(nil)
	return timing, m.err
}

func (m *Machine) runEmulated(setUp, body func(*Proc)) Timing {
	for _, p := range m.Procs {
		m.guard(p, setUp)
	}
	m.origin = m.emulator.Start()
	for _, p := range m.Procs {
		if i := p.meter.Costs.Interruptions; i.Length > 0 {
			p.meter.interruptAt = m.origin + i.Every/2
		}
	}
	m.emulator.Interleave(func(id int) { m.guard(m.Procs[id], body) })
	timing := Timing{Costs: m.Procs[0].meter.Costs.Ops}
	for _, p := range m.Procs {
		timing.Elapsed = max(timing.Elapsed, p.Now())
	}
	for _, p := range m.Procs {
		spent := p.Spent()
		spent[Idle] += timing.Elapsed - p.Now()
		timing.Spent = append(timing.Spent, spent)
		timing.Steps, timing.OwnCosts = append(timing.Steps, p.meter.Steps), append(timing.OwnCosts, p.meter.Costs)
	}
	return timing
}

// Stop ends the run. The first call decides what Run returns.
func (m *Machine) Stop(err error) {
	m.stopOnce.Do(func() {
		m.err = err
		m.stopped.Store(true)
		if m.emulator == nil {
			for _, p := range m.Procs {
				p.thread.wake()
			}
		}
	})
}

// stop is the panic that unwinds a processor when the run ends early.
type stop struct{}

func (m *Machine) guard(p *Proc, run func(*Proc)) {
	defer func() {
		if r := recover(); r != nil && r != (stop{}) {
			m.Stop(fmt.Errorf("internal error on processor %d: %v\n%s", p.ID, r, debug.Stack()))
		}
	}()
	p.StopIfAsked()
	run(p)
}
