package sampling

import (
	"math"
	"slices"
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
)

// Trials are a few places that stand for a run, at which many ways of running it can be compared
// on the same events. They give no interval, and do not see what builds up slowly.
type Trials struct {
	Subject
	places []place
}

// place is a cut, and the size of the blocks that are most like those after it.
type place struct {
	cut   *kernel.Cut // nil for the start
	ahead []kernel.Milestone
	size  float64
}

// heavyWork returns how much of a short heavy phase lies ahead.
func (p *place) heavyWork() float64 {
	if len(p.ahead) == len(p.cut.Ahead) {
		return 0
	}
	return p.ahead[len(p.ahead)-1].Seconds
}

// NewTrials finds up to so many places for trials of about so many events. One is enough for a run that stays alike.
func NewTrials(subject Subject, most int, events int64) *Trials {
	const alike = 0.12 // of which where the blocks lie makes up two thirds
	t, all := &Trials{Subject: subject}, subject.Survey.Outcome.Committed
	if len(subject.Survey.Cuts) == 0 {
		return Openings(subject)
	}
	f := newFrame(subject, max(events/int64(most), all/512, 1))
	var candidates []place
	var blocks []int // that follow them
	for _, cut := range subject.Survey.Cuts {
		ahead := subject.withinPhase(cut.Ahead, events)
		if (cut.Events+events/2 <= all || len(ahead) < len(cut.Ahead)) && len(ahead) > 1 { // a short last phase may take most of the time
			middle := cut.Events + min(events/2, f.length, ahead[len(ahead)-1].Events/2)
			candidates = append(candidates, place{cut: cut, ahead: ahead})
			blocks = append(blocks, sort.Search(len(f.blocks)-1, func(i int) bool { return f.blocks[i+1].before > middle }))
		}
	}
	weights, nearest, placeOf := f.firstWeights(), slices.Repeat([]float32{far}, len(f.blocks)), make([]int, len(f.blocks))
	for unlike := math.Inf(1); len(t.places) < min(most, len(candidates)) && unlike > alike*sum(weights); {
		best, mostGain := 0, 0.0
		for i, block := range blocks {
			if gain := f.gain(block, weights, nearest); gain > mostGain || gain == mostGain && candidates[i].heavyWork() > candidates[best].heavyWork() {
				best, mostGain = i, gain
			}
		}
		if unlike = 0; mostGain == 0 {
			break
		}
		for i, distance := range f.apart[blocks[best]] {
			if distance < nearest[i] {
				nearest[i], placeOf[i] = distance, len(t.places)
			}
			unlike += float64(weights[i] * float64(nearest[i]))
		}
		t.places = append(t.places, candidates[best])
	}
	if t.places == nil {
		return Openings(subject)
	}
	for i, place := range placeOf {
		t.places[place].size += f.blocks[i].size
	}
	return t
}

// withinPhase drops the milestones from the one on at which, within so many events, these become much lighter.
// A trial that went so far would spend a short heavy phase in its warm-up.
func (s Subject) withinPhase(ahead []kernel.Milestone, events int64) []kernel.Milestone {
	const lighter, ofAll = 8, 0.02
	for i := 1; i < len(ahead) && ahead[i-1].Events < events; i++ {
		before, size := ahead[i-1], s.sizeOf(ahead[i-1])
		if before.Seconds > ofAll*s.Survey.Work && lighter*(s.sizeOf(ahead[i])-size)/float64(ahead[i].Events-before.Events) < size/float64(before.Events) {
			return ahead[:max(i-1, 1)]
		}
	}
	return ahead
}

// Openings returns trials that begin where the run does, for where no cut can be had.
func Openings(subject Subject) *Trials {
	var start place
	var reached kernel.Milestone
	for i, events := 0, int64(0); i < len(subject.Survey.Blocks); i++ {
		b := &subject.Survey.Blocks[i]
		if reached = (kernel.Milestone{Time: b.Until, Events: reached.Events + b.Events, Seconds: reached.Seconds + b.Seconds()}); 5*reached.Events >= 7*events {
			start.ahead, events = append(start.ahead, reached), reached.Events
		}
	}
	start.size = subject.sizeOf(reached)
	return &Trials{subject, []place{start}}
}

func (s Subject) sizeOf(m kernel.Milestone) float64 {
	return m.Seconds + float64(float64(m.Events)*s.Overhead)
}

// Trial is the stretches of one, with what each stands for.
type Trial struct {
	Stretches []Stretch
	// Events counts those of all stretches.
	Events int64
	// Shares has the size of each stretch, warm-up included, over that of the blocks that it stands for.
	Shares []float64

	survey *kernel.Survey
	// These say how often each stretch's last lap counts, and what part of the stretch that is.
	times, timedShares []float64
}

// Trial returns one of about so many events, unless each place needs more. It is nil if the run is not much longer than that.
func (t *Trials) Trial(events, leastEach int64, warmUp bool) *Trial {
	trial := &Trial{survey: t.Survey}
	if len(t.places[0].ahead) < 2 {
		return nil
	}
	for _, p := range t.places {
		const stepsOfWarmUp = 3 // which make it a third
		wanted, ahead := max(events/int64(len(t.places)), leastEach), p.ahead
		n := max(sort.Search(len(ahead)-1, func(i int) bool { return 6*ahead[i].Events >= 5*wanted }), 1)
		stretch, timed := Stretch{From: p.cut, Marks: []event.Time{ahead[n].Time}, Ends: true}, t.sizeOf(ahead[n])
		if warm := ahead[max(n-stepsOfWarmUp, 0)]; warmUp {
			stretch.Marks, timed = []event.Time{warm.Time, ahead[n].Time}, timed-t.sizeOf(warm)
		}
		trial.Stretches, trial.Events = append(trial.Stretches, stretch), trial.Events+ahead[n].Events
		trial.Shares, trial.times = append(trial.Shares, t.sizeOf(ahead[n])/p.size), append(trial.times, p.size/timed)
		trial.timedShares = append(trial.timedShares, timed/t.sizeOf(ahead[n]))
	}
	if all := t.Survey.Outcome.Committed; 3*max(trial.Events, events, leastEach) > 2*all {
		return nil
	}
	return trial
}

// Outcome estimates that of the whole run, from the last lap of each stretch.
func (t *Trial) Outcome(timed []Timed) (*kernel.Outcome, error) {
	var whole kernel.Lap
	for i, stretch := range timed {
		// One late straggler can move most of a short stretch's time into its warm-up.
		const leastOfWhole = 0.85
		last, all := stretch.Laps[len(stretch.Laps)-1], stretch.Laps[0].Elapsed
		if len(stretch.Laps) > 1 {
			all += last.Elapsed
		}
		whole.Add(last, t.times[i]*max(1, leastOfWhole*t.timedShares[i]*float64(all)/float64(max(last.Elapsed, 1))))
	}
	return whole.Outcome(t.survey.Outcome, timed[0].work(t.survey))
}
