package modelfile

import (
	"sync"

	"github.com/twemu/twemu/units"

	"github.com/twemu/twemu/internal/experiment/workload"
	"github.com/twemu/twemu/internal/files/eventwork"
	"github.com/twemu/twemu/internal/files/tracefile"
	"github.com/twemu/twemu/sim"
)

// traceSettings are those of a trace.
type traceSettings struct {
	eventwork.Settings
	// Lookahead is not written while it is nil, so a study that does not use it keeps its identity.
	Lookahead *sim.Time `key:"lookahead" max:"1e30" doc:"of every link between LPs; by default each link's least delay in the trace"`

	RunningTime *units.Duration `key:"running_time" max:"1000h" doc:"what the traced model takes sequentially, without tracing, in the place of grain; by default from the wall-clock times of a ROSS trace; 0 for none"`
	EngineTime  *units.Duration `key:"engine_time" max:"1000h" doc:"the part of running_time that is its simulator's own; by default from emulating ROSS, or 0 for another's trace"`

	source *traceSource
}

// Validate reports a lookahead or a running time that the trace contradicts.
func (s *traceSettings) Validate(fail func(key, problem string)) {
	if s.isTimed() && s.source.read.HasWork() {
		fail("running_time", "the trace states its events' work; remove this setting, or that column")
	} else if s.isTimed() && s.Grain != (sim.Work{}) {
		fail("running_time", "takes the place of grain; give only one of them")
	} else if s.isTimed() && s.EngineTime != nil && *s.EngineTime > *s.RunningTime {
		fail("engine_time", "is longer than the running_time that it is a part of; shorten it")
	}
	if _, err := s.trace(); err != nil {
		fail("lookahead", err.Error())
	}
}

// traceSource is a trace as it was read. It keeps the latest one made from that, which the plans of a sweep share.
type traceSource struct {
	read *tracefile.Trace

	mutex       sync.Mutex
	lookahead   sim.Time
	stated      *tracefile.Trace
	engineTimes sync.Map // by what they were emulated on
}

// trace returns the trace to replay.
func (s *traceSettings) trace() (*tracefile.Trace, error) {
	source := s.source
	if s.Lookahead == nil {
		return source.read, nil
	}
	source.mutex.Lock()
	defer source.mutex.Unlock()
	if source.stated == nil || source.lookahead != *s.Lookahead {
		if err := source.read.CheckLookahead(*s.Lookahead); err != nil {
			return nil, err
		}
		source.lookahead, source.stated = *s.Lookahead, source.read.WithLookahead(*s.Lookahead)
	}
	return source.stated, nil
}

func replay(read *tracefile.Trace, err error) (workload.Workload, error) {
	if err != nil {
		return workload.Workload{}, err
	}
	traceOf := func(s traceSettings) *tracefile.Trace {
		t, _ := s.trace() // Validate has passed
		return t
	}
	w := workload.DefineSimple("", "A trace", read.End(), traceSettings{source: &traceSource{read: read}},
		func(s traceSettings) *sim.Model[tracefile.State, tracefile.Message] {
			if s.isTimed() && s.EngineTime != nil {
				return traceOf(s).WithRunningTime(*s.RunningTime, *s.EngineTime).Replay(s.Settings)
			}
			return traceOf(s).Replay(s.Settings)
		})
	w = workload.WithReview(w, func(s traceSettings) (sim.Time, []string) {
		t := traceOf(s)
		return t.End(), t.Notes()
	})
	return workload.WithLPNames(w, read.LPName), nil
}
