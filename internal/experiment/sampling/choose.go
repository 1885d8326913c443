package sampling

import "slices"

// far is further than any two blocks lie from each other, but for freaks.
const far = 4

// choose returns up to n spans, of so many events in all, that bring each block as near as they can to one that is
// measured. A block counts by its weight. Those that are taken are measured already, or soon will be.
func (f *frame) choose(n int, events int64, weights []float64, taken []bool) (spans []span) {
	nearest := slices.Repeat([]float32{far}, len(f.blocks))
	taken = slices.Clone(taken)
	take := func(block int) {
		taken[block] = true
		for i := range nearest {
			nearest[i] = min(nearest[i], f.apart[block][i])
		}
	}
	for block := 1; block < len(taken); block++ {
		if taken[block] {
			take(block)
		}
	}
	for len(spans) < n {
		best, mostGain := span{}, -1.0
		for block := 1; block < len(f.blocks); block++ {
			s := f.spanTo(block)
			if f.lengthOf(s) > events || slices.Contains(taken[max(s.first, 1):block+1], true) {
				continue
			}
			if gain := f.gain(block, weights, nearest) / float64(f.lengthOf(s)); gain > mostGain {
				best, mostGain = s, gain
			}
		}
		if mostGain < 0 {
			break
		}
		spans, events = append(spans, best), events-f.lengthOf(best)
		for block := max(best.first, 1); block <= best.last; block++ {
			take(block)
		}
	}
	return spans
}

func (f *frame) gain(block int, weights []float64, nearest []float32) (gain float64) {
	for i, was := range nearest {
		if now := f.apart[block][i]; now < was {
			gain += float64(weights[i] * float64(was-now))
		}
	}
	return gain
}

// firstWeights are for when nothing has been measured. A conservative engine may take as long over a
// quiet stretch of simulated time as over a busy one, so that counts as well as size.
func (f *frame) firstWeights() (weights []float64) {
	var size float64
	for i := range f.blocks {
		size += f.blocks[i].size
	}
	time := float64(f.blocks[len(f.blocks)-1].Until)
	for i := range f.blocks {
		b := &f.blocks[i]
		weights = append(weights, b.size/size+float64(b.Until-b.From)/time/2)
	}
	return weights
}
