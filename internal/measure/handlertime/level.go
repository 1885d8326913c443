package handlertime

import (
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"
)

// agreement is the share of the mean cost within which measurements are to agree.
const agreement = 0.05

// level is what the rounds say of the opening's light calls.
type level struct {
	picoseconds float64 // of all of them
	// slowed is the share of the groups that were never timed on a core to themselves.
	slowed float64
}

// levelOf takes every step-th round, from first on.
func (o *opening) levelOf(first, step int) (l level) {
	groups := (len(o.events) + eventsPerGroup - 1) / eventsPerGroup
	for group := range groups {
		var handler, standIn []sample
		for i := first; i < len(o.rounds); i += step {
			if r := o.rounds[i]; group < min(len(r.handler), len(r.standIn)) { // a model that is not deterministic may end early
				handler, standIn = append(handler, r.handler[group]), append(standIn, r.standIn[group])
			}
		}
		with, calmWith := o.undisturbed(handler)
		without, calmWithout := o.undisturbed(standIn)
		if l.picoseconds += with - without; !calmWith || !calmWithout {
			l.slowed += 1 / float64(groups)
		}
	}
	return l
}

// undisturbed returns the lower quartile of the samples from a calm core. Unlike the least, that
// does not fall as samples are added. If none was calm, it corrects the others as best it can.
func (o *opening) undisturbed(samples []sample) (picoseconds float64, calm bool) {
	calm = slices.ContainsFunc(samples, func(s sample) bool { return !o.core.WasShared(s.check) })
	var times []float64
	for _, s := range samples {
		if !calm {
			times = append(times, float64(s.took)/usualSlowdown)
		} else if !o.core.WasShared(s.check) {
			times = append(times, float64(s.took))
		}
	}
	if len(times) == 0 {
		return 0, false
	}
	slices.Sort(times)
	return times[(len(times)-1)/4], calm
}

// usualSlowdown is assumed where a model's own is not known. Handlers have been
// measured to take 1.5 to 2 times as long on a shared core, and a chain of dependent steps 1.2.
const usualSlowdown = 1.6

// slowdown returns by what factor a shared core slows the model, and whether the rounds have shown that.
func (o *opening) slowdown() (factor float64, measured bool) {
	const enough = 8
	var factors []float64
	for group := 0; group*eventsPerGroup < len(o.events); group++ {
		var calm, slowed []float64
		for _, r := range o.rounds {
			if group >= len(r.handler) {
				continue
			}
			if s := r.handler[group]; o.core.WasShared(s.check) {
				slowed = append(slowed, float64(s.took+s.heavy))
			} else {
				calm = append(calm, float64(s.took+s.heavy))
			}
		}
		for i := 0; len(calm) > 0 && i < len(slowed); i++ {
			factors = append(factors, slowed[i]/stats.Median(calm))
		}
	}
	if len(factors) < enough {
		return usualSlowdown, false
	}
	return min(max(stats.Median(factors), 1), 2.5), true
}

// counts returns the number of the opening's light calls, and the picoseconds of its heavy ones.
func (o *opening) counts() (light int, heavy float64) {
	for _, e := range o.events {
		if heavy += float64(e.heavy); e.heavy == 0 {
			light++
		}
	}
	return light, heavy
}

// lightMean returns the picoseconds of the opening's mean light call.
func (o *opening) lightMean() float64 {
	light, _ := o.counts()
	return o.levelOf(0, 1).picoseconds / float64(max(light, 1))
}

// mean returns the picoseconds of the opening's mean call.
func (o *opening) mean() float64 {
	_, heavy := o.counts()
	return (o.levelOf(0, 1).picoseconds + heavy) / float64(len(o.events))
}

// doubt says why the level is too uncertain beside a mean cost, if it is.
func (o *opening) doubt(mean float64) string {
	const negligible, mostSlowed = float64(units.Nanosecond), 0.2
	if len(o.events) == 0 {
		return ""
	}
	if slowed := o.levelOf(0, 1).slowed; slowed > mostSlowed {
		return fmt.Sprintf("something else slowed the core in %.0f%% of the measurement", 100*slowed)
	}
	gap := math.Abs(o.levelOf(0, 2).picoseconds-o.levelOf(1, 2).picoseconds) / float64(len(o.events))
	if gap > max(agreement*mean, negligible) {
		return fmt.Sprintf("two halves of the measurement differ by %.0f%%", 100*gap/max(mean, negligible))
	}
	return ""
}
