package modelfile

import (
	"fmt"

	"github.com/twemu/twemu/internal/experiment/simulator"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Tracer is the simulator that is taken to have written a ROSS trace.
type Tracer struct {
	simulator.Tracing
	// Identity is equal where PerEvent would be.
	Identity string
	// PerEvent emulates its sequential engine on the trace, without work.
	PerEvent func() (units.Duration, error)
}

// Timed is the settings of a trace, whose work may follow from a running time.
type Timed interface {
	// SettleTimes fills in the times that are left to the trace. It reports whether the events then have
	// work from them, and the model must be built again.
	SettleTimes(tracer func() (*Tracer, error)) (timed bool, notes []string, err error)
}

func (s *traceSettings) isTimed() bool { return s.RunningTime != nil && *s.RunningTime > 0 }

func (s *traceSettings) SettleTimes(tracer func() (*Tracer, error)) (timed bool, notes []string, err error) {
	const remedy = "set workload.running_time to the Running Time of a sequential run without tracing"
	clock := s.source.read.WallClock()
	switch {
	case !s.isTimed() && (s.RunningTime != nil || clock == nil || s.Grain != sim.Work{}):
		return false, nil, nil
	case !s.isTimed() && clock.Problem != "":
		return false, []string{"the trace does not tell what its events cost, since " + clock.Problem + "; " + remedy + ", or workload.grain"}, nil
	case clock == nil && s.EngineTime == nil:
		s.EngineTime = new(units.Duration(0))
	}
	if s.isTimed() && s.EngineTime != nil {
		return true, nil, nil
	}
	t, err := tracer()
	if err != nil {
		return false, nil, err
	}
	events := units.Duration(s.source.read.Len())
	if !s.isTimed() {
		second := units.Second
		if clock.SinceBoot {
			second = t.Second
		}
		traced := units.Duration(min(clock.Length*float64(second), float64(1000*3600*units.Second)))
		s.RunningTime = new(max(traced-events*t.Record, traced/2, 1))
		notes = append(notes, fmt.Sprintf("the events' work is from the trace's wall clock, whose seconds are taken to be %v long, so that the traced run took %s; that is wrong under --clock-rate, and tracing can slow light events by half, so better %s",
			second, display.Seconds(traced.Seconds()), remedy))
	}
	if clock.Problem == "" && clock.Single < 0.5 {
		notes = append(notes, fmt.Sprintf("the trace's wall clock ticks only %s times, so most events have the mean work of their LP and stretch of the run, and a rare heavy one is not seen",
			display.Count(int64(clock.Length/clock.Tick))))
	}
	if s.EngineTime == nil {
		perEvent, known := s.source.engineTimes.Load(t.Identity)
		if !known {
			if perEvent, err = t.PerEvent(); err != nil {
				return false, nil, err
			}
			s.source.engineTimes.Store(t.Identity, perEvent)
		}
		engine := events * perEvent.(units.Duration)
		if s.EngineTime = new(min(engine, *s.RunningTime)); engine > *s.RunningTime {
			notes = append(notes, fmt.Sprintf("ROSS's engine alone is emulated to take %s, more than the running time of %s, so the events have no work and times are too long; calibrate the machine and the simulator where the trace was made",
				display.Seconds(engine.Seconds()), display.Seconds(s.RunningTime.Seconds())))
		}
	}
	return true, notes, nil
}
