package advise

import (
	"fmt"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/report/display"
)

// bottleneck says in plain words what holds a parallel run back.
func (s *search) bottleneck(t *trial) string {
	text := lostTime(t, s.full.baseline.result)
	if limit := s.modelLimit(*t.result.Speedup); limit != "" {
		return limit + " " + text
	}
	return text
}

// modelLimit names what in the model itself caps the speedup, if the cap is in sight.
func (s *search) modelLimit(speedup float64) string {
	p := s.profile
	if p.events == 0 || p.SpeedupBound >= max(float64(s.mostProcs), 2*speedup) {
		return ""
	}
	// A hub has a large part of the work and far more than its due, and that alone makes up much of the heaviest chain.
	const largePart = 0.05
	if p.BusiestShare >= largePart && p.BusiestShare*float64(s.base.LPs()) >= 2 && p.BusiestShare*p.SpeedupBound >= 0.6 {
		return fmt.Sprintf("LP %s is a hub: it does %s of all work, which caps any speedup at %s. Split it into several LPs.",
			s.base.LPName(p.BusiestLP), display.Percent(p.BusiestShare), display.Number(1/p.BusiestShare))
	}
	if p.SpeedupBound < max(2*speedup, 2) {
		return "The model has little more parallelism to give: its events wait for each other along the critical path."
	}
	return ""
}

// lostTime names the account on which t spends most beyond what the sequential run does.
func lostTime(t *trial, sequential *experiment.Result) string {
	r := t.result
	protocol, counts := experiment.ProtocolOf(r)
	total := float64(r.Seconds * float64(r.Procs))
	extra := func(accounts ...string) (share float64) {
		for _, account := range accounts {
			share += (r.Breakdown[account] - sequential.Breakdown[account]) / total
		}
		return share
	}
	worst, words := 0.0, ""
	for _, loss := range []struct {
		share float64
		words string
	}{
		{extra("wasted_work", "rollback"), fmt.Sprintf("rollback: only %s of the events that it handles commit", display.Percent(r.Efficiency))},
		{extra("state_saving"), "saving state: keep what is large in the LP's table, where only changes are logged"},
		{extra("communication"), fmt.Sprintf("communication: events are too light for the %s messages between processors", display.Count(r.Messages+r.AntiMessages+r.NullMessages))},
		{extra("synchronisation"), "synchronisation: " + protocol.Synchronisation(counts)},
		{extra("memory_stall"), "further cache misses, as events and their records move between processors or outgrow the caches"},
		{extra("event_queue"), "further work on event queues"},
		{extra("idle"), "waiting: " + waiting(t, protocol.Waiting)},
		{extra(experiment.Running), fmt.Sprintf("the engine's own work and its cache misses, with %s of the events handled committing", display.Percent(r.Efficiency))},
	} {
		if loss.share > worst {
			worst, words = loss.share, loss.words
		}
	}
	who := describe(t)
	if worst < 0.05 {
		return fmt.Sprintf("No overhead takes a twentieth of the time of %s: the limit is the number of processors.", who)
	}
	return fmt.Sprintf("Under %s, %s of the time goes to %s.", who, display.Percent(worst), words)
}

func waiting(t *trial, otherwise string) string {
	var most, sum float64
	for _, spent := range t.result.Timing.Spent {
		useful := spent[platform.UsefulWork].Seconds()
		most, sum = max(most, useful), sum+useful
	}
	if excess := most * float64(t.procs) / sum; excess > 1.3 {
		return fmt.Sprintf("the load is uneven, and the busiest processor has %.1f times its share", excess)
	}
	return otherwise
}
