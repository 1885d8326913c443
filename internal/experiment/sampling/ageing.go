package sampling

import (
	"math"
	"slices"

	"github.com/twemu/twemu/sim"
)

// Some things build up for far longer than a warm-up: processors drift apart and roll back further, and
// buffers scatter over memory. One long stretch shows that, against short ones over some of its blocks.

// ageing is how many times as long a block takes, by the logarithm of the blocks that have been emulated before it.
type ageing struct {
	young float64 // the age of short stretches
	late  comparison
	// slope is how it goes on beyond late, and usual the age of the run's mean block.
	slope, usual float64
}

// comparison is the ratio of the long stretch, at some age, to short ones.
type comparison struct{ age, ratio, variance float64 }

func (a *ageing) at(age float64) float64 {
	switch {
	case a.late.ratio == 0 || age <= a.young:
		return 1
	case age < a.late.age:
		return 1 + (a.late.ratio-1)*(age-a.young)/(a.late.age-a.young)
	}
	const farthest = 2.0 // times, either way
	return a.late.ratio * min(max(1+float64(a.slope*(age-a.late.age)), 1/farthest), farthest)
}

// factor turns a time at some age into one that is usual for the run.
func (a *ageing) factor(age float64) float64 { return a.at(a.usual) / a.at(age) }

// whole is that for a short stretch.
func (a *ageing) whole() float64 { return a.at(a.usual) }

// margins returns the part of the 95% interval that is due to chance, and that which is due to not knowing how the run goes on.
func (a *ageing) margins() (chance, guess float64) {
	const ofMeasured, ofExtrapolated = 0.2, 0.6
	if a.late.ratio == 0 {
		return 0, 0
	}
	return 2 * math.Sqrt(a.late.variance), float64(ofMeasured*math.Abs(sim.Log(a.late.ratio))) + float64(ofExtrapolated*math.Abs(sim.Log(a.factor(a.late.age))))
}

// ageOf returns that of a block in a span.
func (f *frame) ageOf(s span, block int) float64 {
	events := f.blocks[block].before + f.blocks[block].Events/2
	if s.cut != nil {
		events -= s.cut.Events
	}
	return sim.Log(float64(events+1) / float64(f.length))
}

// ageingTest is a long span, and short ones at about a quarter of it and towards its end.
type ageingTest struct {
	long        span
	early, late []span
}

func (t *ageingTest) spans() []span { return slices.Concat([]span{t.long}, t.late, t.early) }

// planAgeing returns a test of about so many blocks, which ends where the run takes long and undoes much; or nil if the cuts allow none.
func (s *sample) planAgeing(blocks int) *ageingTest {
	times, last, most := s.fit().times, 0, 0.0
	for i := range s.observations {
		o := &s.observations[i]
		if stake := times[i] * o.lap.Elapsed.Seconds() * float64(o.lap.Processed+1) / float64(o.lap.Committed+1); stake > most && !o.opening {
			last, most = o.block, stake
		}
	}
	for last = max(last, blocks); last < len(s.blocks) && (s.blocks[last].cut == nil || s.blocks[last].warmFrom < blocks/2); last++ {
	}
	if last >= len(s.blocks) {
		return nil
	}
	each := 2 + blocks/32 // blocks that a short one measures
	last = min(s.blocks[last].warmFrom+each, len(s.blocks)-1)
	t := &ageingTest{long: s.spanTo(max(last-blocks+2, 0))}
	t.long.last = last
	within := func(from, until, most int) (spans []span) {
		for block := until; len(spans) < most && s.blocks[block].cut != nil && s.blocks[block].warmFrom > from; block = spans[len(spans)-1].first - 1 {
			short := s.spanTo(block)
			short.last = min(block, short.first+each)
			spans = append(spans, short)
		}
		return spans
	}
	first, length := t.long.first, last-t.long.first
	if t.late, t.early = within(first+length/2, last, 3+blocks/32), within(first+length/8, first+3*length/8, 2); t.late == nil {
		return nil
	}
	return t
}

// learnAgeing is given the test's spans in order. It admits the older half of the long one.
func (s *sample) learnAgeing(t *ageingTest, timed []Timed) {
	late, youngAge := s.compare(t.long, timed[0], t.late, timed[1:])
	a := ageing{young: youngAge, late: late, usual: sim.Log(float64(len(s.blocks))) - 1}
	// What chance could account for is believed only in part, and then adds less error too.
	belief := believed(sim.Log(late.ratio), late.variance)
	a.late.ratio, a.late.variance = 1+float64(belief*(late.ratio-1)), late.variance*max(belief, 0.4)
	// It is taken to go on as it did from the early ones, but no faster than from the young.
	share := 0.5
	if t.early != nil {
		early, _ := s.compare(t.long, timed[0], t.early, timed[1+len(t.late):])
		recent := sim.Log(late.ratio / early.ratio)
		if share = 0; late.ratio != 1 {
			share = believed(recent, late.variance+early.variance) * recent / (late.age - early.age) / (sim.Log(late.ratio) / (late.age - youngAge))
		}
	}
	a.slope = min(max(share, 0), 1) * belief * sim.Log(a.late.ratio) / (late.age - youngAge)
	s.ageing = a
	from := (t.long.first + t.long.last) / 2
	if t.long.cut == nil {
		from = 0
	}
	s.admit(t.long, timed[0], from)
}

// believed is a half for an effect of two standard errors, and falls steeply below that.
func believed(effect, variance float64) float64 {
	if effect == 0 {
		return 0
	}
	doubt := 4 * variance / float64(effect*effect)
	return 1 / (1 + float64(doubt*doubt))
}

// compare also returns the mean age of the short spans' blocks. The variance is of the ratio's logarithm.
func (f *frame) compare(long span, longTimed Timed, shorts []span, timed []Timed) (c comparison, youngAge float64) {
	var old, young []float64
	for i, short := range shorts {
		for block := short.first; block <= short.last; block++ {
			old = append(old, float64(longTimed.Laps[block-long.first].Elapsed+1))
			young = append(young, float64(timed[i].Laps[block-short.first].Elapsed+1))
			c.age, youngAge = c.age+f.ageOf(long, block), youngAge+f.ageOf(short, block)
		}
	}
	n := float64(len(old))
	c.age, c.ratio = c.age/n, sum(old)/sum(young)
	for i := range old {
		difference := old[i]/sum(old) - young[i]/sum(young)
		c.variance += float64(difference*difference) * n / max(n-1, 1)
	}
	return c, min(youngAge/n, c.age-0.1)
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
