package kernel

import (
	"context"
	"math"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/eventq"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// Opening is the start of a run, as far as it can be repeated without harm.
type Opening struct {
	// Until is a time before which no event is irrevocable, fails or stops the run.
	Until event.Time
	// Density is its events per unit of time, or NaN.
	Density float64
}

// Rehearse runs up to so many events of a job. It leaves a model's faults for the real run to report,
// and a large model alone.
func Rehearse[S, M any](ctx context.Context, model *sim.Model[S, M], job Job, events int) (o Opening) {
	o.Density = math.NaN()
	w, err := NewWorld(ctx, model, Job{Machine: platform.NewNative(1), End: job.End, Seed: job.Seed, Quiet: true, mostStateBytes: units.GiB / 4})
	if err != nil {
		return o
	}
	defer func() { _ = recover() }()
	part := w.Parts[0]
	pending := eventq.New[event.Send[M]]("heap", part.Proc)
	var began event.Time
	for n, sends := 0, part.First; n < events && pending.Len() < eventq.MostEvents && ctx.Err() == nil; n, sends = n+1, part.Frame.Sends {
		for _, s := range sends {
			pending.Push(&eventq.Event[event.Send[M]]{Header: eventq.Header{Key: s.Key}, Body: s})
		}
		e := pending.Min()
		if e == nil || e.Key.Time >= w.End || part.Frame.Stopped {
			break
		}
		if o.Until = e.Key.Time; e.Body.Irrevocable {
			break
		}
		pending.Pop()
		if n == 0 {
			began = e.Key.Time
		}
		o.Density = float64(n) / float64(e.Key.Time-began)
		part.Call(int(e.Body.To), &e.Key, e.Body.To, &e.Body.Message)
	}
	return o
}
