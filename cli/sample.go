package cli

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
)

const sampleUsage = "estimate a long run from stretches of it, with a 95% interval"

// hintAtSampling mentions --sample as soon as a run is seen to be long. The function
// returned must be given the result, or nil if there is none.
func (a *app) hintAtSampling(procs int, o *experiment.Options) (ended func(*experiment.Result)) {
	const events, eventsPerProc, between = 5_000_000, 100_000, time.Second
	long := max(events, eventsPerProc*int64(procs))
	var (
		reached atomic.Pointer[kernel.Progress]
		hint    = sync.OnceFunc(func() {
			a.tell("this is a long run: --sample would estimate it from stretches, in a fraction of the time")
		})
		stage   = o.Stage
		over    = make(chan struct{})
		watcher sync.WaitGroup
	)
	o.Stage = func(name string, progress *kernel.Progress) {
		reached.CompareAndSwap(nil, progress)
		stage(name, progress)
	}
	watcher.Go(func() {
		for ticks := time.Tick(between); ; {
			select {
			case <-over:
				return
			case <-ticks:
			}
			if progress := reached.Load(); progress == nil {
				continue
			} else if r := progress.Read(); r.Committed >= long || r.Share() > 0 && float64(r.Committed)/r.Share() >= float64(2*long) {
				hint()
			}
		}
	})
	return func(r *experiment.Result) {
		close(over)
		if watcher.Wait(); r != nil && r.Committed >= long {
			hint()
		}
	}
}

// estimateRows changes the summary of a result to say what is estimated, and how well.
func estimateRows(r *experiment.Result, rows [][]string) [][]string {
	for _, row := range rows {
		switch s := r.Sample; row[0] {
		case "predicted time":
			row[0], row[2] = "estimated time", fmt.Sprintf("from %s to %s, with 95%% confidence", display.Seconds(*r.SecondsLow), display.Seconds(*r.SecondsHigh))
		case "speedup":
			if s.SpeedupLow != nil {
				row[2] = fmt.Sprintf("from %.2f to %.2f; %s", *s.SpeedupLow, *s.SpeedupHigh, row[2])
			}
		case "history":
			row[1], row[2] = "in part", "the last stretch ends as the sequential run does, digest "+r.Digest
		}
	}
	return slices.Insert(rows, 1, []string{"emulated", display.Percent(float64(r.Sample.Events) / float64(r.Committed)), fmt.Sprintf("of the events, in %d stretches", r.Sample.Stretches)})
}
