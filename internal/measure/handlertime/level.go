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

// level is what the rounds say of the opening's calls, in picoseconds.
type level struct {
	light float64   // of all light calls together
	heavy []float64 // of each heavy one
	total float64
	// slowed is the share of the opening that was never timed on a core to itself.
	slowed float64
}

// across returns the ith sample of one kind from every step-th round, from first on.
func (o *opening) across(kind func(*round) []sample, i, first, step int) (samples []sample) {
	for r := first; r < len(o.rounds); r += step {
		if all := kind(&o.rounds[r]); i < len(all) { // a model that is not deterministic may end early
			samples = append(samples, all[i])
		}
	}
	return samples
}

func withHandler(r *round) []sample { return r.handler }
func withStandIn(r *round) []sample { return r.standIn }
func heavyCalls(r *round) []sample  { return r.heavy }

func (o *opening) groups() int { return (len(o.events) + eventsPerGroup - 1) / eventsPerGroup }

func (o *opening) levelOf(first, step int) (l level) {
	var timed float64
	take := func(kind func(*round) []sample, i int) float64 {
		took, calm := o.undisturbed(o.across(kind, i, first, step))
		if timed += took; !calm {
			l.slowed += took
		}
		return took
	}
	for group := range o.groups() {
		l.light += take(withHandler, group) - take(withStandIn, group)
	}
	l.total = l.light
	for i, byStopwatch := range o.heavy {
		took := take(heavyCalls, i)
		if took > float64(byStopwatch+timeSlice) { // so long a call may lose its core in every round
			took = float64(byStopwatch)
		}
		l.heavy, l.total = append(l.heavy, took), l.total+took
	}
	l.slowed /= max(timed, 1)
	return l
}

// undisturbed returns the lower quartile of the samples from a calm core. Unlike the least, that
// does not fall as samples are added. If none was calm, it corrects the others as best it can.
func (o *opening) undisturbed(samples []sample) (picoseconds float64, calm bool) {
	times, slowed := o.split(samples)
	factor := 1.0
	if calm = len(times) > 0; !calm {
		times, factor = slowed, usualSlowdown
	}
	if len(times) == 0 {
		return 0, false
	}
	slices.Sort(times)
	return times[(len(times)-1)/4] / factor, calm
}

func (o *opening) split(samples []sample) (calm, slowed []float64) {
	for _, s := range samples {
		if o.core.WasShared(s.check) {
			slowed = append(slowed, float64(s.took))
		} else {
			calm = append(calm, float64(s.took))
		}
	}
	return calm, slowed
}

// usualSlowdown is assumed where a model's own is not known. Handlers have been
// measured to take 1.5 to 2 times as long on a shared core, and a chain of dependent steps 1.2.
const usualSlowdown = 1.6

// slowdown is the factor by which a shared core slows some calls.
type slowdown struct {
	factor float64
	// doubted is the share of a correction by it that may be wrong.
	doubted float64
}

// slowdownOf measures it on those of so many groups or calls that were timed both ways.
func (o *opening) slowdownOf(kind func(*round) []sample, count int) slowdown {
	const enough = 8
	var factors []float64
	for i := range count {
		calm, slowed := o.split(o.across(kind, i, 0, 1))
		if len(calm) > 0 && len(slowed) > 0 {
			factors = append(factors, stats.Median(slowed)/max(stats.Median(calm), 1))
		}
	}
	if len(factors) < enough {
		return slowdown{usualSlowdown, 0.5}
	}
	return slowdown{min(max(stats.Median(factors), 1), 2.5), 0.15}
}

// lightMean returns the picoseconds of the opening's mean light call.
func (o *opening) lightMean() float64 {
	return o.levelOf(0, 1).light / float64(max(len(o.events)-len(o.heavy), 1))
}

// mean returns the picoseconds of the opening's mean call.
func (o *opening) mean() float64 { return o.levelOf(0, 1).total / float64(len(o.events)) }

// doubt says why the level is too uncertain beside a mean cost, if it is.
func (o *opening) doubt(mean float64) string {
	const negligible, mostSlowed = float64(units.Nanosecond), 0.2
	if len(o.events) == 0 {
		return ""
	}
	if slowed := o.levelOf(0, 1).slowed; slowed > mostSlowed {
		return fmt.Sprintf("something else slowed the core in %.0f%% of the measurement", 100*slowed)
	}
	gap := math.Abs(o.levelOf(0, 2).total-o.levelOf(1, 2).total) / float64(len(o.events))
	if gap > max(agreement*mean, negligible) {
		return fmt.Sprintf("two halves of the measurement differ by %.0f%%", 100*gap/max(mean, negligible))
	}
	return ""
}
