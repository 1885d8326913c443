package graphfile

import (
	"slices"
	"strings"

	"github.com/twemu/twemu/sim"
)

// isTimeless reports whether a delay cannot move the clock at the end of the run.
func (g *Graph) isTimeless(d distribution) bool {
	if g.End == sim.Forever {
		return max(d.mean, d.spread) == 0
	}
	return float64(g.End)+max(d.mean, d.spread) == float64(g.End)
}

// refuseTimelessCycle looks for stages among which an event is certain to go on
// for ever without delay. It strikes out every stage that has a way out, which
// may open one for others, until only those are left.
func (r *reader) refuseTimelessCycle() error {
	type way struct {
		from   int32
		always bool
	}
	var (
		// A stage holds an event as long as it has a hold: one for each timeless arc
		// that is always taken, and one if all its choices are timeless.
		holds      = make([]int, len(r.stages))
		choiceHeld = make([]bool, len(r.stages))
		into       = make([][]way, len(r.stages))
		free       []int32
	)
	delayed := func(s step) bool { return s.copies == 0 || !r.isTimeless(s.delay) }
	for i, s := range r.stages {
		if choiceHeld[i] = len(s.choices) > 0 && !slices.ContainsFunc(s.choices, delayed); choiceHeld[i] {
			holds[i]++
		}
		for _, step := range slices.Concat(s.always, s.choices) {
			if delayed(step) {
				continue
			}
			if into[step.next] = append(into[step.next], way{int32(i), step.always}); step.always {
				holds[i]++
			}
		}
		if holds[i] == 0 {
			free = append(free, int32(i))
		}
	}
	for ; len(free) > 0; free = free[1:] {
		for _, w := range into[free[0]] {
			if !w.always && !choiceHeld[w.from] {
				continue
			}
			choiceHeld[w.from] = choiceHeld[w.from] && w.always
			if holds[w.from]--; holds[w.from] == 0 {
				free = append(free, w.from)
			}
		}
	}
	start := slices.IndexFunc(holds, func(n int) bool { return n > 0 })
	if start < 0 {
		return nil
	}
	return r.nameCycle(int32(start), func(s step) bool { return !delayed(s) && holds[s.next] > 0 })
}

// nameCycle follows the steps that hold an event until it comes round.
func (r *reader) nameCycle(at int32, holds func(step) bool) error {
	const mostNamed = 6
	var path []step
	position := map[int32]int{} // in path, from 1, of the step out of a stage
	for ; position[at] == 0; at = path[len(path)-1].next {
		steps := slices.Concat(r.stages[at].always, r.stages[at].choices)
		path = append(path, steps[slices.IndexFunc(steps, holds)])
		position[at] = len(path)
	}
	cycle, names := path[position[at]-1:], []string{r.describe(&r.stages[at])}
	for _, s := range cycle[:min(len(cycle), mostNamed)] {
		names = append(names, r.describe(&r.stages[s.next]))
	}
	if len(cycle) > mostNamed {
		names = append(names, "...")
	}
	return cycle[0].errorf("delay", "simulated time would never advance: events go round %s for ever, with no delay that changes the clock; give one of these arcs a longer delay",
		strings.Join(names, " -> "))
}
