package sweep

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/study/design"
)

// MeasuredDir returns where a study's folder keeps what was measured for it.
func MeasuredDir(dir string) string { return filepath.Join(dir, "measured") }

// Measure settles the costs that the given runs need, before any run can disturb that.
func (s *Sweep) Measure(ctx context.Context, runs []int) error {
	done := map[*design.Combination]bool{}
	for _, run := range runs {
		c, _ := s.study.Run(run)
		if !c.Measures || done[c] {
			continue
		}
		done[c] = true
		// A failure here is the run's own too, and is recorded with it.
		if plan, err := s.study.Plan(ctx, run-run%s.study.Replications); err == nil {
			_, _ = plan.WithCosts(ctx)
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

func (s *Sweep) measures() bool {
	return slices.ContainsFunc(s.study.Combinations, func(c design.Combination) bool { return c.Measures })
}

// adopt takes over a folder whose fingerprint covers a measured cost, and so cannot be
// computed again. It reports false if a recorded run has other events than this study's.
func (s *Sweep) adopt(ctx context.Context, have manifest) (bool, error) {
	s.fingerprint = have.identity()
	for run := range s.study.Runs() {
		r, err := s.load(run)
		if err != nil {
			return false, err
		} else if r == nil || r.Result == nil {
			continue
		}
		plan, err := s.study.Plan(ctx, run)
		if input.IsBad(err) {
			return false, nil
		} else if err != nil {
			return false, err
		}
		var events int64
		if err := plan.PilotUnmeasured(ctx, func(kernel.Committed) { events++ }); err != nil || events != r.Result.Committed {
			return false, err
		}
		break
	}
	s.Warning = "an earlier twemu made this folder, with one mean cost for all events; its runs are kept, but their machine and protocol settings cannot be checked against the study's"
	return true, nil
}
