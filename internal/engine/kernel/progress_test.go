package kernel_test

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
)

// runTicks runs three LPs, of which the first has an event at each of the times 1 to 9.
func runTicks(ctx context.Context, job kernel.Job, atStart, atEvent func()) error {
	job.End = 10
	_, err := seq.Run(ctx, &sim.Model[int, int]{
		LPs: 3,
		Start: func(c *sim.Context[int], _ *int) {
			if atStart(); c.Self() == 0 {
				c.SendAt(0, 1, 0)
			}
		},
		Handle: func(c *sim.Context[int], _ *int, _ int) {
			c.SendAt(0, c.Now()+1, 0)
			atEvent()
		},
	}, job, seq.Defaults())
	return err
}

func TestProgressAdvancesWithEveryEventIfAsked(t *testing.T) {
	var (
		progress       kernel.Progress
		starts, events []kernel.Reading
	)
	err := runTicks(t.Context(), kernel.Job{Machine: platform.NewNative(1), Progress: &progress},
		func() { starts = append(starts, progress.Read()) }, func() { events = append(events, progress.Read()) })
	if err != nil || len(events) != 9 {
		t.Fatalf("%d events, %v", len(events), err)
	}
	if r := starts[2]; r.Running || r.Started != 2 || r.LPs != 3 {
		t.Errorf("while the last LP starts: %+v", r)
	}
	for i := 1; i < len(events); i++ {
		if r := events[i]; !r.Running || r.Time != sim.Time(i+1) || r.Committed != int64(i) {
			t.Errorf("during the event at time %d: %+v", i+1, r)
		}
	}
	if r := progress.Read(); r.Share() != 1 || r.Committed != 9 {
		t.Errorf("at the end: %+v", r)
	}
}

func TestCancellingDoesNotWaitForABatchOfSlowEvents(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	events := 0
	err := runTicks(ctx, kernel.Job{Machine: platform.NewNative(1)}, func() {}, func() {
		events++
		cancel()
		time.Sleep(100 * time.Millisecond)
	})
	if !errors.Is(err, context.Canceled) || events == 9 {
		t.Errorf("%d events ran, %v", events, err)
	}
}

func TestProgressOfAFailedRunIsExact(t *testing.T) {
	var progress kernel.Progress
	machine, failure, events := platform.NewNative(1), errors.New("stopped"), 0
	err := runTicks(t.Context(), kernel.Job{Machine: machine, Progress: &progress}, func() {}, func() {
		if events++; events == 4 {
			machine.Stop(failure)
			machine.Procs[0].StopIfAsked()
		}
	})
	if r := progress.Read(); !errors.Is(err, failure) || r.Time != 4 || r.Committed != 3 || r.Share() != 0.4 {
		t.Errorf("got %+v, %v", r, err)
	}
}
