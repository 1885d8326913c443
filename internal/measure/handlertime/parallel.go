package handlertime

import (
	"math"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/units"
)

// Two things make a handler cost otherwise on several threads than on one. Each thread has
// private caches for the data that its own LPs read. And no core is left for the collector.

// largeFootprint is the size from which data may outgrow the private caches.
const largeFootprint = 512 * units.KiB

// halved returns the share by which the handler's cost changes when a core serves only half
// of the LPs. It is zero unless the earlier and the later rounds both show a clear change.
func (o *opening) halved() float64 {
	const clear = 0.08
	if o.halfOf == nil || len(o.rounds) < 2 {
		return 0
	}
	middle := len(o.rounds) / 2
	if !(max(o.halvedIn(o.rounds[:middle]), o.halvedIn(o.rounds[middle:])) < -clear) {
		return 0
	}
	return math.Round(100*max(o.halvedIn(o.rounds), -0.9)) / 100
}

func (o *opening) halvedIn(rounds []round) float64 {
	total := func(of func(*round) *timing) (sum float64) {
		for group := range o.groups() {
			took, _ := o.undisturbed(across(rounds, func(r *round) []sample { return of(r).groups }, group))
			sum += took
		}
		for call := range o.heavy {
			took, _ := o.undisturbed(across(rounds, func(r *round) []sample { return of(r).heavy }, call))
			sum += took
		}
		return sum
	}
	engine := total(func(r *round) *timing { return &r.standIn })
	whole := total(func(r *round) *timing { return &r.handler }) - engine
	apart := total(func(r *round) *timing { return &r.halves[0] }) + total(func(r *round) *timing { return &r.halves[1] }) - 2*engine
	return apart/max(whole, 1) - 1
}

// collecting returns the collector's time over the handler's, in a run whose garbage keeps step with its work.
func (o *opening) collecting(s costs.Summary) float64 {
	if len(o.rounds) == 0 {
		return 0
	}
	r, work := &o.rounds[len(o.rounds)-1], s.Mean*float64(s.Events)*o.instruction()
	garbage := float64(r.handler.allocated-r.standIn.allocated) * min(work/max(o.levelOf(o.rounds).total, 1), 2*float64(s.Events)/float64(len(o.events)))
	collections := math.Floor(garbage / float64(platform.GarbagePerCollection()))
	if collections < 1 {
		return 0
	}
	var times []float64
	for range 3 {
		times = append(times, float64(platform.CollectionTime()))
	}
	return math.Round(1000*collections*stats.Median(times)/work) / 1000
}
