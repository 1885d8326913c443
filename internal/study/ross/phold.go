package ross

import (
	"context"
	"fmt"
	"strconv"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/workloads/phold"
)

// model is a PHOLD that both simulators have.
type model struct {
	lps, eventsEach         int
	lookahead, mean, remote float64
}

func (m model) String() string {
	return fmt.Sprintf("%d×%d, %g+%g, %g%%", m.lps, m.eventsEach, m.lookahead, m.mean, 100*m.remote)
}

// settings makes an experiment this model, with about so many events.
func (m model) settings(events int) []string {
	end := max(float64(events/(m.lps*m.eventsEach))*(m.lookahead+m.mean), 4)
	return []string{
		"workload=phold", fmt.Sprint("workload.lps=", m.lps), fmt.Sprint("workload.population=", m.lps*m.eventsEach),
		fmt.Sprint("workload.lookahead=", m.lookahead), fmt.Sprint("workload.mean=", m.mean), fmt.Sprint("workload.remote=", m.remote), fmt.Sprintf("end=%.0f", end),
	}
}

// pholdFlags returns the arguments with which ROSS's PHOLD is the plan's model.
func pholdFlags(p *experiment.Plan) ([]string, error) {
	all, err := p.Settings()
	if err != nil {
		return nil, err
	}
	given, _ := all.Child("workload")
	given.Delete("name")
	s := phold.Defaults()
	placement, _ := all.Scalar("placement")
	switch {
	case p.Workload != "phold" || given.Decode(&s) != nil:
		return nil, input.Errorf("ROSS's PHOLD is not the workload %s; give the program of that model, and after -- the arguments with which it was traced", p.Workload)
	case s.Topology != "uniform" || s.State != 0 || len(s.Grain) != 1 || s.Grain[0] != sim.Work{} || placement != "model" && placement != "blocks":
		return nil, input.Errorf("ROSS's PHOLD has no topology, grain, state or placement; leave those as they are")
	case s.LPs%p.Procs != 0 || s.Population%s.LPs != 0 || s.Population == 0:
		return nil, input.Errorf("ROSS's PHOLD has as many LPs on each rank, and as many events at each LP; make workload.lps a multiple of procs, and workload.population one of workload.lps")
	case s.Lookahead > 1:
		return nil, input.Errorf("ROSS's PHOLD takes no lookahead above 1; divide workload.lookahead, workload.mean and the end by the same number")
	}
	// A rank may run some rounds ahead of GVT, and the events of one LP may gather on it.
	const fewestSpare, roundsAhead = 8192, 8
	perRound := 1
	for _, key := range []string{"protocol.batch", "protocol.gvt_interval"} {
		text, _ := all.Scalar(key)
		n, _ := strconv.Atoi(text) // a protocol without it has no rounds
		perRound *= n
	}
	// ROSS counts LPs on each rank, and its mean includes the lookahead.
	return []string{
		fmt.Sprint("--nlp=", s.LPs/p.Procs), fmt.Sprint("--start-events=", s.Population/s.LPs), fmt.Sprint("--lookahead=", s.Lookahead),
		fmt.Sprint("--mean=", s.Lookahead+s.Mean), fmt.Sprint("--remote=", s.Remote), fmt.Sprint("--end=", p.End), fmt.Sprint("--extramem=", max(fewestSpare, roundsAhead*perRound)),
	}, nil
}

// resolve lays settings, each KEY=VALUE, on a copy of an experiment.
func resolve(ctx context.Context, base *experiment.Draft, settings ...string) (*experiment.Plan, error) {
	d := base.Clone()
	for _, setting := range settings {
		if err := d.Assign(setting, "the case"); err != nil {
			return nil, err
		}
	}
	return d.Resolve(ctx)
}
