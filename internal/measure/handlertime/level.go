package handlertime

import (
	"fmt"
	"math"

	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

// agreement is the share of the mean cost within which measurements are to agree.
const agreement = 0.05

// level is what the rounds say of the opening's calls, in picoseconds.
type level struct {
	light float64   // of all light calls together
	heavy []float64 // of each heavy one
	total float64
	// slowed is the share of the opening that was never timed on a core to itself, and doubted how wrong its correction may be.
	slowed, doubted float64
}

// across returns the ith sample of one kind from each round.
func across(rounds []round, kind func(*round) []sample, i int) (samples []sample) {
	for r := range rounds {
		if all := kind(&rounds[r]); i < len(all) { // a model that is not deterministic may end early
			samples = append(samples, all[i])
		}
	}
	return samples
}

func withHandler(r *round) []sample { return r.handler.groups }
func withStandIn(r *round) []sample { return r.standIn.groups }
func heavyCalls(r *round) []sample  { return r.handler.heavy }

func (o *opening) groups() int { return (len(o.events) + eventsPerGroup - 1) / eventsPerGroup }

func (o *opening) levelOf(rounds []round) (l level) {
	var timed float64
	timer := func(kind func(*round) []sample, count int) func(i int) float64 {
		s := o.sensitivityOf(kind, count)
		return func(i int) float64 {
			took, calm := o.undisturbed(across(rounds, kind, i))
			if !calm {
				took /= s.factor
				l.slowed, l.doubted = l.slowed+took, l.doubted+took*s.doubted/2
			}
			timed += took
			return took
		}
	}
	handler, standIn, heavy := timer(withHandler, o.groups()), timer(withStandIn, o.groups()), timer(heavyCalls, len(o.heavy))
	for group := range o.groups() {
		l.light += handler(group) - standIn(group)
	}
	l.total = l.light
	for i, byStopwatch := range o.heavy {
		took := heavy(i)
		if took > float64(byStopwatch+timeSlice) { // so long a call may lose its core in every round
			took = float64(byStopwatch)
		}
		l.heavy, l.total = append(l.heavy, took), l.total+took
	}
	l.slowed /= max(timed, 1)
	return l
}

// typical is the quantile of repeated timings that counts. Unlike the least, it does not fall as samples are added.
const typical = 0.25

// undisturbed returns the typical time on a calm core. If none was calm, it corrects the others as best it can.
func (o *opening) undisturbed(samples []sample) (picoseconds float64, calm bool) {
	times, corrected := o.split(samples)
	if calm = len(times) > 0; !calm {
		times = corrected
	}
	if len(times) == 0 {
		return 0, false
	}
	return stats.Quantile(times, typical), calm
}

// split takes the samples from a shared core to have been slowed as much as the probe was.
func (o *opening) split(samples []sample) (calm, corrected []float64) {
	for _, s := range samples {
		if o.core.IsCalm(s.load) {
			calm = append(calm, float64(s.took))
		} else {
			corrected = append(corrected, float64(s.took)/o.core.Slowdown(s.load))
		}
	}
	return calm, corrected
}

// sensitivity is how much more a shared core slows some calls than it slows the probe.
// Handlers have been seen to take 1.5 to 2 times as long there, and a chain of dependent steps 1.2.
type sensitivity struct {
	factor float64
	// doubted is the share of a correction by it that may be wrong.
	doubted float64
}

// sensitivityOf measures it on those of so many groups or calls that were timed both ways.
func (o *opening) sensitivityOf(kind func(*round) []sample, count int) sensitivity {
	const enough = 8
	var factors []float64
	for i := range count {
		calm, corrected := o.split(across(o.rounds, kind, i))
		if len(calm) > 0 && len(corrected) > 0 {
			factors = append(factors, stats.Median(corrected)/max(stats.Median(calm), 1))
		}
	}
	if len(factors) < enough {
		return sensitivity{1, 0.5}
	}
	return sensitivity{stats.Median(factors), 0.15}
}

// lightMean returns the picoseconds of the opening's mean light call.
func (o *opening) lightMean() float64 {
	return o.levelOf(o.rounds).light / float64(max(len(o.events)-len(o.heavy), 1))
}

// mean returns the picoseconds of the opening's mean call.
func (o *opening) mean() float64 { return o.levelOf(o.rounds).total / float64(len(o.events)) }

// doubt says why the level is too uncertain beside a mean cost, if it is.
func (o *opening) doubt(mean float64) string {
	const negligible = float64(units.Nanosecond)
	if len(o.events) == 0 {
		return ""
	}
	tolerated := max(agreement*mean, negligible)
	if l := o.levelOf(o.rounds); l.doubted/float64(len(o.events)) > tolerated/2 {
		return fmt.Sprintf("something else slowed the core in %.0f%% of the measurement", math.Ceil(100*l.slowed))
	}
	// Five measurements span about three standard errors.
	if scatter := o.standardError(); 3*scatter > tolerated {
		return fmt.Sprintf("its repeats scatter so much that the mean is uncertain by %.0f%%, as when other programs use the same caches", math.Ceil(200*scatter/max(mean, negligible)))
	}
	return ""
}

// standardError returns that of the mean call, in picoseconds, by the bootstrap over rounds.
func (o *opening) standardError() float64 {
	means, drawn, random := make([]float64, 16), make([]round, len(o.rounds)), sim.NewStream(1)
	for i := range means {
		for r := range drawn {
			drawn[r] = o.rounds[random.IntN(len(o.rounds))]
		}
		means[i] = o.levelOf(drawn).total / float64(len(o.events))
	}
	return stats.StdDev(means)
}
