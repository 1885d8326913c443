package sampling

import (
	"math"
)

// Some things build up for far longer than a warm-up: processors drift apart and roll back further,
// and buffers scatter over memory. One long stretch shows that, against short ones over its last blocks.

// ageingSpans returns a stretch of about so many blocks, and then the short ones. It ends where the run takes
// long and undoes much. There are none if the cuts do not allow it.
func (s *sample) ageingSpans(blocks int) []span {
	const mostShort = 4
	times, target, most := s.fit().times, 0, 0.0
	for i := range s.observations {
		o := &s.observations[i]
		if stake := times[i] * o.lap.Elapsed.Seconds() * float64(o.lap.Processed+1) / float64(o.lap.Committed+1); stake > most && !o.opening {
			target, most = o.block, stake
		}
	}
	last := max(target, blocks)
	for ; last < len(s.blocks) && (s.blocks[last].cut == nil || s.blocks[last].warmFrom < blocks/2); last++ {
	}
	if last >= len(s.blocks) {
		return nil
	}
	last = min(s.blocks[last].warmFrom+3, len(s.blocks)-1)
	long := s.spanTo(max(last-blocks+2, 0))
	long.last = last
	spans := []span{long}
	for block := last; len(spans) <= mostShort && s.blocks[block].cut != nil && s.blocks[block].warmFrom > (long.first+last)/2; {
		short := s.spanTo(block)
		short.last = min(block, short.first+3)
		spans, block = append(spans, short), short.first-1
	}
	if len(spans) == 1 {
		return nil
	}
	return spans
}

// learnAgeing compares the short stretches with the long one, and admits the older half of that.
func (s *sample) learnAgeing(spans []span, timed []Timed) {
	var old, young []float64
	for i := 1; i < len(spans); i++ {
		for block := spans[i].first; block <= spans[i].last; block++ {
			old = append(old, float64(timed[0].Laps[block-spans[0].first].Elapsed+1))
			young = append(young, float64(timed[i].Laps[block-spans[i].first].Elapsed+1))
		}
	}
	ratio, squares := sum(old)/sum(young), 0.0
	for i := range old {
		difference := (old[i] - float64(ratio*young[i])) / sum(young)
		squares += float64(difference * difference)
	}
	variance := squares * float64(len(old)) / float64(max(len(old)-1, 1))
	// What chance could account for is not believed, and then adds less error too.
	if gain := ratio - 1; gain != 0 {
		belief := max(1-variance/float64(gain*gain), 0)
		s.ageing, s.ageingError = 1+float64(belief*gain), math.Sqrt(variance*max(belief, 0.25))/ratio
	}
	from := (spans[0].first + spans[0].last) / 2
	if spans[0].cut == nil {
		from = 0
	}
	s.admit(spans[0], timed[0], from, false)
}

func sum(values []float64) (total float64) {
	for _, v := range values {
		total += v
	}
	return total
}
