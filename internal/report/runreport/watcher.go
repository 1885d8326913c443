package runreport

import (
	"strconv"
	"sync/atomic"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/units"
)

// More clocks, or more rows of processors, than these cannot be told apart in a chart.
const mostClocks, mostGroups = 8, 32

// Watcher is a kernel.Observer that gathers what a report needs. Its memory does
// not grow with the length of the run.
type Watcher struct {
	procs   []processor
	grouped int // neighbouring processors that share a row in charts
	halfway event.Time
	// closeUp is the machine time at which a clock first passed halfway; until then, zero.
	closeUp atomic.Int64
}

// processor is touched only by its own thread during the run.
type processor struct {
	drawn                         bool // its clock is drawn
	clock, committedUntil, undone envelope
	close                         closeUpSample

	now         units.Duration
	undoneCount int64
	sent        [mostGroups]int64 // events, by the receiver's group
	_           [128]byte         // keeps threads off each other's cache lines
}

// NewWatcher returns a watcher for a run that is to last until a simulated time.
func NewWatcher(procs int, end event.Time) *Watcher {
	w := &Watcher{procs: make([]processor, procs), grouped: (procs + mostGroups - 1) / mostGroups, halfway: end / 2}
	clocks := min(procs, mostClocks)
	for i := range clocks {
		w.procs[i*procs/clocks].drawn = true
	}
	return w
}

// Handled moves a processor's clock to the time of the event.
func (w *Watcher) Handled(proc int, key event.Key, _ event.LP, from, until units.Duration) {
	p := &w.procs[proc]
	if p.now = until; !p.drawn {
		return
	}
	if key.Time >= w.halfway && w.closeUp.Load() == 0 {
		w.closeUp.CompareAndSwap(0, int64(from))
	}
	now := point{from, float64(key.Time)}
	p.clock.add(now)
	p.close.add(units.Duration(w.closeUp.Load()), now, key)
}

// Undone counts an event as undone at the last time that its processor reported.
func (w *Watcher) Undone(proc int, key event.Key) {
	p := &w.procs[proc]
	p.undoneCount++
	p.undone.add(point{p.now, float64(p.undoneCount)})
	p.close.undo(key)
}

// Sent counts an event, but not its cancellation.
func (w *Watcher) Sent(from, to int, _ event.Key, cancels bool, at units.Duration) {
	p := &w.procs[from]
	if p.now = at; !cancels {
		p.sent[to/w.grouped]++
	}
}

// Settled follows one processor's part of GVT.
func (w *Watcher) Settled(proc int, committedUntil event.Time, at units.Duration) {
	p := &w.procs[proc]
	if p.now = at; committedUntil < event.Forever {
		p.committedUntil.add(point{at, float64(committedUntil)})
	}
}

// groups names each group of processors by its first.
func (w *Watcher) groups() (names []string) {
	for first := 0; first < len(w.procs); first += w.grouped {
		names = append(names, strconv.Itoa(first))
	}
	return names
}
