package experiment

import (
	"cmp"
	"context"
	"encoding/json"
	"sync"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment/sampling"
)

// Baselines remembers sequential runs. It is safe for concurrent use.
type Baselines struct{ runs, estimates sync.Map }

func (b *Baselines) get(ctx context.Context, p *Plan, stage func(string, *kernel.Progress)) (*kernel.Outcome, error) {
	return remembered(ctx, &cmp.Or(b, &Baselines{}).runs, p, func(q *Plan) (*kernel.Outcome, error) {
		job := kernel.Job{Quiet: true, Progress: &kernel.Progress{}}
		if stage != nil {
			stage("sequential baseline", job.Progress)
		}
		outcome, _, err := q.execute(ctx, job, nil)
		return outcome, err
	})
}

func (b *Baselines) estimate(ctx context.Context, p *Plan, s Sampling) (*sampling.Estimate, error) {
	s.Natives, s.Stage = baselineNatives, nil
	return remembered(ctx, &cmp.Or(b, &Baselines{}).estimates, p, func(q *Plan) (*sampling.Estimate, error) {
		return q.estimate(ctx, kernel.Job{}, s)
	})
}

// remembered calls run with the baseline of p, unless it has been called for the same one.
func remembered[T any](ctx context.Context, known *sync.Map, p *Plan, run func(*Plan) (*T, error)) (*T, error) {
	q, err := p.Sequential()
	if err != nil {
		return nil, err
	}
	settings, err := q.Settings()
	if err != nil {
		return nil, err
	}
	key, err := json.Marshal(settings)
	if err != nil {
		return nil, err
	}
	shared, others := known.LoadOrStore(string(key), sync.OnceValues(func() (*T, error) { return run(q) }))
	result, err := shared.(func() (*T, error))()
	if err != nil && others && ctx.Err() == nil {
		// The failure may be another caller's time limit, which is not ours.
		known.Delete(string(key))
		return run(q)
	}
	return result, err
}
