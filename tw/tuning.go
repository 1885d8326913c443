package tw

import (
	"math"

	"github.com/twemu/twemu/internal/engine/gvt"
	"github.com/twemu/twemu/units"
)

// tuning adjusts the settings left on auto so that events commit as fast as
// possible. As in Srinivasan's method it first scans a wide range, then keeps
// probing around the best value. It works from GVT rounds alone, so every
// processor comes to the same values without further messages.
type tuning struct {
	tuners []*tuner
	epochs int
	start  gvt.Round // of the epoch under way
}

// knob describes a setting in terms of the run's own pace.
type knob struct {
	// unit returns the value of step 0, given the simulated time between two
	// events of a processor and the seconds that a unit of it takes.
	unit func(spacing, seconds float64) float64
	// initial applies during the first epoch, which measures that pace.
	initial float64
	// The scan visits every other step in this range. A step doubles the value.
	lowest, highest int
}

var (
	windowKnob = knob{func(spacing, _ float64) float64 { return spacing }, 0, -3, 3}
	leadKnob   = knob{func(spacing, _ float64) float64 { return spacing }, math.Inf(1), 2, 10}
	scaleKnob  = knob{func(_, seconds float64) float64 { return seconds }, 0, -7, -1}
)

type tuner struct {
	knob
	name    string
	value   float64
	base    float64 // the value of step 0; zero until the pace is known
	step    int
	visits  int
	results map[int]result // by step
}

// result is what has been achieved with one value. Old epochs fade.
type result struct{ events, seconds float64 }

// add returns where the current value of a setting is to be read.
func (t *tuning) add(name string, auto bool, given float64, k knob) *float64 {
	if !auto {
		return &given
	}
	tuner := &tuner{knob: k, name: name, value: k.initial, results: map[int]result{}}
	t.tuners = append(t.tuners, tuner)
	return &tuner.value
}

// observe ends the epoch if it has had enough events, and is long enough for the clock to time.
func (t *tuning) observe(v *gvt.Round, procs int, shortest units.Duration) {
	const eventsPerProc, epochsPerTurn = 256, 12
	events, advance := float64(v.NetEvents-t.start.NetEvents), float64(v.Min.Time-t.start.Min.Time)
	if len(t.tuners) == 0 || events < float64(eventsPerProc*max(procs, 4)) || advance <= 0 || v.At-t.start.At < shortest {
		return
	}
	seconds := (v.At - t.start.At).Seconds()
	// Several settings take turns, so that each is judged with the others at their best.
	active := t.tuners[t.epochs/epochsPerTurn%len(t.tuners)]
	if t.epochs++; active.base == 0 {
		active.base = active.unit(advance*float64(procs)/events, seconds/advance)
	} else {
		active.record(events, seconds)
	}
	for _, tuner := range t.tuners {
		if tuner.base > 0 {
			tuner.move(tuner == t.tuners[t.epochs/epochsPerTurn%len(t.tuners)])
		}
	}
	t.start = *v
}

func (t *tuner) record(events, seconds float64) {
	const memory = 0.9
	r := t.results[t.step]
	t.results[t.step] = result{float64(r.events*memory) + events, float64(r.seconds*memory) + seconds}
	t.visits++
}

func (t *tuner) move(exploring bool) {
	const farthest = 16 // steps that probing may stray from the scan
	t.step = t.best()
	switch scanned := t.lowest + 2*t.visits; {
	case !exploring:
	case scanned <= t.highest:
		t.step = scanned
	case t.visits%4 == 0:
		t.step = max(t.step-1, t.lowest-farthest)
	case t.visits%4 == 2:
		t.step = min(t.step+1, t.highest+farthest)
	}
	t.value = math.Ldexp(t.base, t.step)
}

func (t *tuner) best() int {
	best, fastest := t.lowest, 0.0
	for step, r := range t.results {
		if rate := r.events / r.seconds; rate > fastest || rate == fastest && step < best {
			best, fastest = step, rate
		}
	}
	return best
}

// values returns the best value found for each setting that has been tuned.
func (t *tuning) values() map[string]float64 {
	var values map[string]float64
	for _, tuner := range t.tuners {
		if len(tuner.results) > 0 {
			if values == nil {
				values = map[string]float64{}
			}
			values[tuner.name] = math.Ldexp(tuner.base, tuner.best())
		}
	}
	return values
}
