// Package sampling estimates a long emulated run from stretches of it.
//
// A survey divides the run into blocks, and says what each is like. Some blocks are emulated, each
// after a warm-up from the cut before it. The others are interpolated from those that they resemble.
// Every choice rests on counts alone, so the result is the same on any computer and any number of cores.
package sampling

import (
	"math"
	"sort"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/stats"
)

// Subject is a run that can be sampled.
type Subject struct {
	Survey *kernel.Survey
	Procs  int
	// Overhead is about the seconds that an engine takes for an event. It serves only to compare blocks.
	Overhead float64
}

// frame is the blocks among which stretches are chosen.
type frame struct {
	Subject
	blocks []block
	length int64       // of a block, in events, and so of a warm-up
	apart  [][]float32 // the distances between blocks
}

type block struct {
	kernel.Block
	before int64 // the events of all earlier blocks
	// size is its work with the overhead. What is interpolated is time over size.
	size   float64
	traits traits
	// cut is the latest that leaves a warm-up, or nil for the start of the run. The warm-up ends with block warmFrom.
	cut      *kernel.Cut
	warmFrom int
}

// traits place a block among the others. Most are amounts over its size, so that a mixture of two phases lies between them.
type traits [8]float64

func (t *traits) distance(other *traits) float64 {
	var sum float64
	for i := range t {
		sum += float64((t[i] - other[i]) * (t[i] - other[i]))
	}
	return math.Sqrt(sum)
}

func newFrame(s Subject, length int64) *frame {
	joined := kernel.Joined(s.Survey.Blocks, length)
	if last := len(joined) - 1; last > 0 && 2*joined[last].Events < joined[last-1].Events {
		joined[last-1].Add(&joined[last])
		joined = joined[:last]
	}
	f, before := &frame{Subject: s, length: s.Survey.Outcome.Committed / int64(len(joined))}, int64(0)
	for _, b := range joined {
		f.blocks = append(f.blocks, block{Block: b, before: before, size: b.Seconds() + float64(float64(b.Events)*s.Overhead)})
		before += b.Events
	}
	for i := range f.blocks {
		b := &f.blocks[i]
		if n := sort.Search(len(s.Survey.Cuts), func(n int) bool { return !f.isWarm(s.Survey.Cuts[n], i) }); n > 0 {
			b.cut = s.Survey.Cuts[n-1]
			b.warmFrom = sort.Search(i, func(j int) bool { return f.isWarm(b.cut, j) })
		}
	}
	f.describe()
	for i := range f.blocks {
		f.apart = append(f.apart, make([]float32, len(f.blocks)))
		for j := range i {
			f.apart[i][j] = float32(f.blocks[i].traits.distance(&f.blocks[j].traits))
			f.apart[j][i] = f.apart[i][j]
		}
	}
	return f
}

// isWarm reports whether a run from a cut has warmed up when it comes to a block.
func (f *frame) isWarm(cut *kernel.Cut, block int) bool {
	return cut.Events+f.length*3/4 <= f.blocks[block].before
}

// describe gives the blocks their traits, each as a share of what is high for the run.
func (f *frame) describe() {
	// Where a block lies matters least. The busiest group is noisy, and so are rare sends.
	weights := traits{0.3, 1, 1, 0.25, 1, 0.5, 1, 0.5}
	const rare = 0.02
	floors := traits{4: rare, 5: rare}
	for i := range f.blocks {
		b := &f.blocks[i]
		per := f.Overhead / b.size
		b.traits = traits{
			float64(b.before), float64(b.Events) * per, b.busiest(min(f.Procs, kernel.Groups)) / b.size, b.busiest(kernel.Groups) / b.size,
			float64(b.Far) * per, float64(b.ToOthers) * per, float64(b.Until-b.From) * per, float64(b.Pending),
		}
	}
	values := make([]float64, len(f.blocks))
	for trait, weight := range weights {
		for i := range values {
			values[i] = f.blocks[i].traits[trait]
		}
		const high, farthest = 0.98, 100
		scale := max(stats.Quantile(values, high), floors[trait], math.SmallestNonzeroFloat64)
		for i := range values {
			f.blocks[i].traits[trait] = weight * min(values[i]/scale, farthest)
		}
	}
}

// busiest returns the most work in any of so many runs of neighbouring LPs.
func (b *block) busiest(runs int) (most float64) {
	for run := range runs {
		var sum float64
		for _, work := range b.Work[run*kernel.Groups/runs : (run+1)*kernel.Groups/runs] {
			sum += work
		}
		most = max(most, sum)
	}
	return most
}

// span is a stretch that is planned: a warm-up from a cut, and then the blocks from first to last.
type span struct {
	cut         *kernel.Cut
	first, last int
}

// spanTo returns the shortest that measures a block.
func (f *frame) spanTo(block int) span {
	return span{f.blocks[block].cut, f.blocks[block].warmFrom, block}
}

// lengthOf returns how many events a span emulates.
func (f *frame) lengthOf(s span) int64 {
	end := f.blocks[s.last].before + f.blocks[s.last].Events
	if s.cut == nil {
		return end
	}
	return end - s.cut.Events + int64(s.cut.Pending)/2 // which stand for setting it up
}

// marks returns where the warm-up ends, and then each block. The last of the run ends with the run.
func (f *frame) marks(s span) (times []event.Time) {
	if s.cut != nil {
		times = append(times, f.blocks[s.first].From)
	}
	for _, b := range f.blocks[s.first : s.last+1] {
		times = append(times, b.Until)
	}
	if s.last == len(f.blocks)-1 {
		times[len(times)-1] = event.Forever
	}
	return times
}
