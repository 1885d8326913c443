package kernel

import (
	"math"
	"reflect"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/platform"
)

// Counts is what a processor did, or the sum over all.
type Counts struct {
	Committed int64
	Processed int64
	Messages  int64 // events sent to another processor

	RolledBack    int64
	Rollbacks     int64
	UndoneSeconds float64 // the work of the events rolled back; picoseconds would overflow
	AntiMessages  int64   // cancellations sent to another processor
	Reused        int64   // sends that lazy cancellation did not have to repeat
	Coasted       int64   // events run again to rebuild a state
	Cancelbacks   int64   // rollbacks made only to free buffers
	PeakBuffers   int64
	GVTRounds     int64 // counted by processor 0

	NullMessages   int64
	NullRequests   int64
	BlockedSeconds float64 // spent with events pending that might not run
	Iterations     int64   // of a window algorithm, counted by processor 0
	Windows        int64   // windows that held an event
}

func (c *Counts) add(other *Counts, times float64) {
	sum, part := reflect.ValueOf(c).Elem(), reflect.ValueOf(other).Elem()
	for i := range sum.NumField() {
		if total := sum.Field(i); total.CanInt() {
			total.SetInt(total.Int() + int64(math.Round(float64(part.Field(i).Int())*times)))
		} else {
			total.SetFloat(total.Float() + float64(part.Field(i).Float()*times))
		}
	}
}

// WindowsPerIteration is Ayani and Rajaei's ANIW.
func (c *Counts) WindowsPerIteration() float64 {
	return float64(c.Windows) / float64(max(c.Iterations, 1))
}

// EventsPerWindow is their ANEW.
func (c *Counts) EventsPerWindow() float64 {
	if c.Windows == 0 {
		return 0
	}
	return float64(c.Processed) / float64(c.Windows)
}

// Outcome is what a finished run leaves.
type Outcome struct {
	Counts
	platform.Timing
	// Digest covers every LP's committed events, in order, and its final state.
	Digest uint64
	// Ending says why the run is over, and EndedAt at what simulated time.
	Ending  Ending
	EndedAt event.Time
	// Model is the model's own results.
	Model map[string]float64
	// Limits are those that made the run slower.
	Limits []BindingLimit
	// Tuned is where self-tuning settings ended up, by key.
	Tuned map[string]float64
}
