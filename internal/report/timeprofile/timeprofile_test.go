package timeprofile

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/google/pprof/profile"

	"github.com/twemu/twemu"
)

func TestProfileAddsUpToTheBreakdown(t *testing.T) {
	for _, settings := range []string{"protocol=tw procs=4", "protocol=cmb procs=3 machine=myrinet", "protocol=seq procs=1", "protocol=tw procs=2 machine=native"} {
		t.Run(settings, func(t *testing.T) {
			r, err := twemu.Run(t.Context(), twemu.Experiment{NoBaseline: true, Set: strings.Fields("workload=phold workload.lookahead=1 end=10 " + settings)})
			if err != nil {
				t.Fatal(err)
			}
			var file bytes.Buffer
			if err := Write(&file, "title", r); err != nil {
				t.Fatal(err)
			}
			p, err := profile.Parse(&file)
			if err != nil {
				t.Fatal(err)
			}
			processors, accounts, steps := map[string]int64{}, map[string]float64{}, map[string]int64{}
			name := func(l *profile.Location) string { return l.Line[0].Function.Name }
			for _, s := range p.Sample {
				if s.Value[1] < 0 {
					t.Errorf("%s took %d ns", name(s.Location[0]), s.Value[1])
				}
				processors[s.Label["processor"][0]] += s.Value[1]
				accounts[name(s.Location[len(s.Location)-1])] += float64(s.Value[1])
				steps[name(s.Location[0])] += s.Value[0]
			}
			for proc, sum := range processors {
				if math.Abs(float64(sum)-r.Seconds*1e9) > 0.51 || len(processors) != r.Procs {
					t.Errorf("processor %s of %d has %d ns in a run of %v s", proc, len(processors), sum, r.Seconds)
				}
			}
			for account, seconds := range r.Breakdown {
				if math.Abs(accounts[account]-seconds*1e9) > float64(r.Procs) {
					t.Errorf("%s has %v ns, want %v s", account, accounts[account], seconds)
				}
			}
			if r.Plan.Machine != nil && steps["step.rollback"] != r.Rollbacks {
				t.Errorf("%d rollback steps, want %d", steps["step.rollback"], r.Rollbacks)
			}
		})
	}
}
