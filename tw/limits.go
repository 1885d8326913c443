package tw

import (
	"fmt"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/units"
)

// Without these a processor that nothing holds back would run to the end, and
// memory would grow with the length of a run.
const (
	defaultUncommitted = 1024
	fewestUncommitted  = 8
	defaultNodeMemory  = 512 * units.MiB
	// The saved states of all emulated nodes lie in this computer's memory.
	defaultTotalMemory = 4 * units.GiB
	// So do the records and buffers of their uncommitted events, which only on the largest clusters come to this.
	defaultTotalRecords = 2 * units.GiB
)

// mostUncommitted returns how many uncommitted events p may hold if each takes so
// much memory, and the limit that says so.
func (s *Settings) mostUncommitted(p *platform.Proc, procs int, perEvent units.Bytes) (int, *kernel.Limit) {
	most, setting, reason := defaultUncommitted, "protocol.max_uncommitted", ""
	if s.MaxUncommitted != nil {
		most = *s.MaxUncommitted
	} else if !s.Buffers.Auto {
		most = max(most, s.Buffers.Value)
	}
	fitInto := func(memory units.Bytes, sharers int, where string) {
		if fit := max(int(memory/perEvent)/sharers, fewestUncommitted); fit < most {
			most, setting, reason = fit, "protocol.memory", fmt.Sprintf(", whose saved states fill %v %s", memory, where)
		}
	}
	if s.MaxUncommitted == nil && p.Emulated() && procs > platform.ManyProcs {
		const bookkeeping = 256 // bytes
		if fit := max(int(defaultTotalRecords/(perEvent+bookkeeping))/procs, fewestUncommitted); fit < most {
			most, reason = fit, fmt.Sprintf(", which fill %v of the computer that emulates them", defaultTotalRecords)
		}
	}
	if s.Memory != nil {
		fitInto(*s.Memory, p.NodeProcs(), "on each node")
	} else {
		fitInto(defaultNodeMemory, p.NodeProcs(), "on each node")
		if p.Emulated() {
			fitInto(defaultTotalMemory, procs, "of the computer that emulates them")
		}
	}
	if s.MaxUncommitted == nil && !s.GVTPeriod.Auto {
		most = max(most, 2*s.GVTPeriod.Value)
	}
	return most, &kernel.Limit{Setting: setting, Bound: display.Plural(most, "uncommitted event") + " per processor" + reason}
}

// bufferLimit describes the quota of buffers, if there is one.
func (s *Settings) bufferLimit() *kernel.Limit {
	if s.Buffers.Auto {
		return nil
	}
	return &kernel.Limit{Setting: "protocol.buffers", Bound: display.Plural(s.Buffers.Value, "event buffer") + " per processor"}
}

// limitBehind returns the limit that an obstacle is due to, or nil if it is due to a policy.
func (w *worker[S, M]) limitBehind(why obstacle) *kernel.Limit {
	switch t := &w.throttle; {
	case why != noRoom && why != noBuffers:
		return nil
	case why == noBuffers || w.shortage.starvedRounds > 0 || w.headroom() < t.allowed-w.history.live:
		return t.bufferLimit
	case t.allowed == t.most:
		return t.eventLimit
	}
	return nil
}
