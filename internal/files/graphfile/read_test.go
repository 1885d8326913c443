package graphfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/sim"
)

const sound = `format: 1
end: 100
types: [job, note]
nodes:
  left: {count: 6, work: {job: 5us}}
  right: 6
arcs:
  - {from: left, to: right, delay: 1}
  - {from: right, to: left, type: job, delay: 0}
first:
  - {node: left, type: job}
`

// mistakes each change one piece of the sound graph.
var mistakes = []struct{ old, new, want string }{
	{"format: 1", "format: 2", "1: format: the file has format 2"},
	{"end: 100", "", "end: is missing"},
	{"end: 100", "end: -.inf", "2: end:"},
	{"[job, note]", "[job, Job]", `3: types: the type "Job" is given twice`},
	{"[job, note]", "[job, normal]", `3: types: "normal" is a key of a distribution`},
	{"{job: 5us}", "{jbo: 5us}", `5: nodes.left.work.jbo: there is no type "jbo"; did you mean "job"?`},
	{"5us", "5", "5: nodes.left.work.job: \"5\" needs a unit"},
	{"5us", "5h", "5: nodes.left.work.job: 18000s is more work"},
	{"5us", "{uniform: [1us, 2000000instr]}", "a distribution is of times or of instructions"},
	{"count: 6", "count: 6, width: 4", "5: nodes.left: 6 members do not make whole rows"},
	{"right: 6", "right: 0", "6: nodes.right:"},
	{"right: 6", "right: 1e12", "6: nodes.right:"},
	{"right: 6", "right: 16777216", "6: nodes.right: this makes 16777222 LPs"},
	{"to: right", "to: rihgt", `8: arcs[0].to: there is no node "rihgt"; did you mean "right"?`},
	{"to: right", "to: right, becomes: nothing", `8: arcs[0].becomes: there is no type "nothing"`},
	{"to: right", "to: right, weight: 0", `8: arcs[0].weight: the weights of the arcs out of "left" (type "job") add up to 0`},
	{"to: right", "to: right, weight: -1", "8: arcs[0].weight:"},
	{"to: right", "to: right, weight: 2, always: true", "8: arcs[0].weight: an arc that is always taken"},
	{"to: right", "to: right, copies: 1e9", "8: arcs[0].copies:"},
	{"to: right", "to: right, topology: hypercube", "8: arcs[0].topology: a hypercube cannot have 6"},
	{"to: right", "to: right, topology: torus", "8: arcs[0].topology: 6 members do not make a square"},
	{"delay: 1", "delay: 0", `8: arcs[0].delay: simulated time would never advance: events go round "left" (type "job") -> "right" (type "job") -> "left"`},
	{"delay: 1", "delay: {exponential: 1e-300}", "8: arcs[0].delay: simulated time would never advance"},
	{"delay: 1", "delay: .nan", "8: arcs[0].delay:"},
	{"delay: 1", "delay: -1", `8: arcs[0].delay: "-1" is negative`},
	{"delay: 1", "delay: {exponential: inf}", `8: arcs[0].delay.exponential: "inf" is infinite`},
	{"delay: 1", "delay: {mean: 1}", "names no distribution"},
	{"delay: 1", "delay: {exponential: 1, min: 2}", "8: arcs[0].delay.min: is above the mean"},
	{"delay: 1", "delay: {exponential: 1, deviation: 2}", "8: arcs[0].delay.deviation: has no place"},
	{"delay: 1", "delay: {normal: 1}", "8: arcs[0].delay.deviation: is missing"},
	{"delay: 1", "delay: {gamma: 1, min: 1, deviation: 1}", "8: arcs[0].delay.deviation: must be within"},
	{"delay: 1", "delay: {uniform: [3, 1]}", "8: arcs[0].delay.uniform: takes 2 values"},
	{"left, type: job}", "left}", "11: first[0].type: is missing"},
	{"type: job}", "type: job, count: 1e7}", "11: first[0].count: this makes 60000000 first events"},
	{"type: job}", "type: job, count: 0}", "10: first: there are no first events"},
	{"type: job}", "type: job, every: 0}", "11: first[0].every: is too short"},
}

func TestMistakesAreNamedWithTheirLine(t *testing.T) {
	mustRead(t, sound)
	for _, m := range mistakes {
		if _, err := read(strings.Replace(sound, m.old, m.new, 1)); !input.IsBad(err) || !strings.HasPrefix(err.Error(), "g.yaml") || !strings.Contains(err.Error(), m.want) {
			t.Errorf("%s gives %v, want %s", m.new, err, m.want)
		}
	}
}

// An event is trapped at a node if it is sure to be followed, without delay, by as many more as there are nodes.
func TestTimelessCyclesAgainstNaiveSearch(t *testing.T) {
	type arc struct {
		From, To, Delay int
		Always          bool
	}
	const nodes = 4
	rapid.Check(t, func(t *rapid.T) {
		node, text := rapid.IntRange(0, nodes-1), "end: 1\nnodes: [0, 1, 2, 3]\nfirst: [{node: 0}, {node: 1}, {node: 2}, {node: 3}]\narcs:\n"
		var arcs []arc
		for range rapid.IntRange(1, 8).Draw(t, "arcs") {
			a := arc{node.Draw(t, "from"), node.Draw(t, "to"), rapid.IntRange(0, 1).Draw(t, "delay"), rapid.Bool().Draw(t, "always")}
			arcs, text = append(arcs, a), text+fmt.Sprintf("- {from: %d, to: %d, delay: %d, always: %v}\n", a.From, a.To, a.Delay, a.Always)
		}
		var trapped func(at, depth int) bool
		trapped = func(at, depth int) bool {
			if depth == 0 {
				return true
			}
			choices, held := 0, 0
			for _, a := range arcs {
				if a.From != at {
					continue
				}
				holds := a.Delay == 0 && trapped(a.To, depth-1)
				if a.Always && holds {
					return true
				} else if !a.Always {
					if choices++; holds {
						held++
					}
				}
			}
			return choices > 0 && held == choices
		}
		want := slices.ContainsFunc(arcs, func(a arc) bool { return trapped(a.From, nodes) })
		if _, err := read(text); (err != nil) != want {
			t.Fatalf("got %v; time stands still: %v", err, want)
		}
	})
}

func FuzzGraph(f *testing.F) {
	examples, _ := filepath.Glob("../../../examples/*.yaml")
	for _, name := range examples {
		text, _ := os.ReadFile(name)
		f.Add(string(text))
	}
	for _, m := range mistakes {
		f.Add(strings.Replace(sound, m.old, m.new, 1))
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := read(text)
		if err != nil {
			if !input.IsBad(err) {
				t.Fatal(err)
			}
			return
		}
		random := sim.NewStream(1)
		for _, n := range g.nodes {
			for _, a := range n.arcs {
				member := random.IntN(n.count)
				to, _ := g.member(a.target(member, a.topology.degree(member)-1))
				if delay := a.delay.draw(&random); to != a.to || !(delay >= a.delay.least && delay < 1e300) {
					t.Fatalf("an arc to %s leads to %s with delay %v", a.to.name, to.name, delay)
				}
			}
		}
	})
}
