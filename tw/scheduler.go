package tw

import (
	"maps"
	"slices"
	"sync"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/sim"
)

// Scheduler chooses which LP a processor runs next, in Quaglia and Cortellessa's
// framework. The next events of its LPs are the candidates. Filter keeps those
// unlikely to cause a rollback, Waste says what each would cost if it did, and
// the engine runs the one with the least waste, the earliest among equals.
//
// Whatever a scheduler chooses, the results stay the same.
type Scheduler interface {
	// Reach says how far beyond the earliest candidate Filter wants to see.
	// Each candidate offered is charged for.
	Reach(View) sim.Time
	// Filter returns the good candidates. The first that it is given is the
	// earliest, which also runs if it returns none. It may reuse the slice.
	Filter(View, []Candidate) []Candidate
	// Waste returns the time that running c is expected to waste, in any unit.
	Waste(c Candidate) float64
}

// View is what a processor knows when it chooses.
type View struct {
	GVT sim.Time
	// Window is the setting of that name. If that is auto, it is being tuned.
	Window sim.Time
}

// Candidate is the next event of one LP.
type Candidate struct {
	LP    sim.LP
	Time  sim.Time
	Clock sim.Time     // the LP's local virtual time
	Grain sim.Duration // the event's expected work, known or learned
}

// RegisterScheduler makes a scheduler available under a lower-case name, as the
// setting "scheduler". Each processor of each run gets its own from the function.
// It takes the place of any other of that name.
func RegisterScheduler(name string, create func() Scheduler) {
	schedulers.Lock()
	defer schedulers.Unlock()
	schedulers.byName[name] = create
	delete(schedulers.rankings, name)
}

// Lowest timestamp first, "ltf", is the framework with a reach of nothing. With
// no choice to make, the engine keeps one queue for all LPs and takes its head.
var schedulers = struct {
	sync.Mutex
	byName   map[string]func() Scheduler
	rankings map[string]bool // the names that still stand for a [ranking]
}{
	byName: map[string]func() Scheduler{
		"ltf":   nil,
		"llvtf": func() Scheduler { return lowestClock{} },
		"wgs":   func() Scheduler { return leastGrain{} },
	},
	rankings: map[string]bool{"ac": true, "so": true, "p": true, "sb": true},
}

func isRanking(name string) bool {
	schedulers.Lock()
	defer schedulers.Unlock()
	return schedulers.rankings[name]
}

func schedulerNamed(name string) func() Scheduler {
	schedulers.Lock()
	defer schedulers.Unlock()
	return schedulers.byName[name]
}

func schedulerNames() []string {
	schedulers.Lock()
	defer schedulers.Unlock()
	names := slices.AppendSeq(slices.Collect(maps.Keys(schedulers.byName)), maps.Keys(schedulers.rankings))
	slices.Sort(names)
	return names
}

// lowestTimestamp is LTF where each LP has a queue of its own all the same.
type lowestTimestamp struct{}

func (lowestTimestamp) Reach(View) sim.Time                        { return 0 }
func (lowestTimestamp) Filter(_ View, all []Candidate) []Candidate { return all[:1] }
func (lowestTimestamp) Waste(Candidate) float64                    { return 0 }

// lowestClock is LLVTF: the LP whose clock is furthest behind runs.
type lowestClock struct{}

func (lowestClock) Reach(View) sim.Time                        { return event.Forever }
func (lowestClock) Filter(_ View, all []Candidate) []Candidate { return all }
func (lowestClock) Waste(c Candidate) float64                  { return float64(c.Clock) }

// leastGrain is WGS. Events within the window are about as likely to be undone as
// the earliest, so the lightest wastes least (the paper's equations 3 and 6).
type leastGrain struct{}

func (leastGrain) Reach(v View) sim.Time                           { return v.Window }
func (leastGrain) Filter(_ View, inWindow []Candidate) []Candidate { return inWindow }
func (leastGrain) Waste(c Candidate) float64                       { return float64(c.Grain) }
