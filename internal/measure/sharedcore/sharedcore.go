// Package sharedcore tells whether a thread has its core to itself. On a shared host
// a stranger may run on the core's other hardware thread for minutes at a time. That
// slows everything alike, by half or more, so repeating a measurement does not reveal it.
package sharedcore

import (
	"math"

	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/units"
)

// Load is the time of steps that fill a core, over that of steps which wait for each
// other. A stranger slows only the former, and the clock rate cancels out.
type Load float64

// Check is the state of the core at one moment.
type Check struct {
	Load Load
	// Cycles is the time of a fixed number of them, which follows the clock rate.
	Cycles units.Duration
}

// Probe compares the core with how it is at its best. The zero value is ready.
//
// Its best is the lowest decile of the checks, not the least: some processors run
// a loop a quarter faster once in a while, and the usual speed would look shared.
type Probe struct {
	// earlier is the calm load that an earlier probe found, or zero.
	earlier Load
	counts  [loadBins]int
	checks  int

	table [512]uint64
	sink  uint64
}

// Loads are counted in bins of about 2%, on both sides of one.
const loadBins, binsPerDoubling = 256, 32

// Check takes a few microseconds. With a clock too coarse for that, every check passes.
func (p *Probe) Check() Check {
	const coarse = 200 * units.Nanosecond
	if clock.Resolution() > coarse {
		return Check{Cycles: 1}
	}
	full, chained := units.Second, units.Second
	for range 2 { // in case of an interruption
		began := clock.Now()
		p.fill()
		between := clock.Now()
		p.chain()
		full, chained = min(full, between-began), min(chained, clock.Since(between))
	}
	load := Load(max(full, 1)) / Load(max(chained, 1))
	p.note(load)
	return Check{load, max(chained, 1)}
}

func (p *Probe) note(load Load) {
	p.counts[min(max(int(math.Log2(float64(load))*binsPerDoubling+loadBins/2), 0), loadBins-1)]++
	p.checks++
}

func (p *Probe) lowestDecile() Load {
	bin := 0
	for below := p.counts[0]; 10*below < p.checks; below += p.counts[bin] {
		bin++
	}
	return Load(math.Exp2((float64(bin) + 0.5 - loadBins/2) / binsPerDoubling))
}

// calm returns the load of a core that is not shared. An earlier probe may have been
// compiled otherwise, so it counts only where it was far lower.
func (p *Probe) calm() Load {
	const farLower = 1.2
	own := p.lowestDecile()
	if p.earlier > 0 && p.earlier*farLower < own {
		return p.earlier
	}
	return own
}

// Slowdown returns the factor by which a stranger slowed a check, or 1 if there was
// none. It judges by all the checks that have been made, later ones too.
func (p *Probe) Slowdown(check Load) float64 {
	const noise = 1.2 // a stranger adds a third at least
	if factor := float64(check / p.calm()); factor > noise {
		return factor
	}
	return 1
}

// IsCalm reports whether a check shows not even a passing stranger.
func (p *Probe) IsCalm(check Load) bool { return check <= 1.1*p.calm() }

// IsShared makes up to so many checks. A stranger pauses for microseconds at a
// time, so it takes several in a row to show that it has gone.
func (p *Probe) IsShared(checks int) bool {
	const spikes = 8 // one check in so many may fail for another reason
	for n, failed := 0, 0; n < checks; n++ {
		if p.Slowdown(p.Check().Load) > 1 {
			if failed++; failed > checks/spikes {
				return true
			}
		}
	}
	return false
}

// fill is arithmetic, loads and stores that can overlap, as in ordinary code.
func (p *Probe) fill() {
	const last = uint64(len(p.table) - 1)
	counter, sum := p.sink, uint64(0)
	for range 700 {
		counter += 0x9e3779b97f4a7c15
		x := (counter ^ counter>>30) * 0xbf58476d1ce4e5b9
		x ^= x >> 27
		p.table[x&last] = counter
		sum += x>>9&last + x>>18&last ^ counter>>7
	}
	p.sink = sum
}

func (p *Probe) chain() {
	x := p.sink
	for range 1000 {
		x = x*x + 1
	}
	p.sink = x
}
