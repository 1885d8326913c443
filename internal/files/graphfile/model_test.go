package graphfile

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/files/conf"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
)

func read(text string) (*Graph, error) {
	file, err := conf.Parse("g.yaml", []byte(text))
	if err != nil {
		return nil, err
	}
	return Read(file)
}

func mustRead(t *testing.T, text string) *Graph {
	t.Helper()
	g, err := read(text)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func run(t *testing.T, text string) (outcome *kernel.Outcome, events []kernel.Committed) {
	t.Helper()
	g := mustRead(t, text)
	job := kernel.Job{Machine: platform.NewNative(1), End: g.End, Record: func(e kernel.Committed) { events = append(events, e) }}
	outcome, err := seq.Run(context.Background(), Model[[16]int64](g, g.Defaults), job, seq.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	return outcome, events
}

func TestEventsFollowTypesWeightsAndFanOut(t *testing.T) {
	outcome, _ := run(t, `
end: 10000.5
types: [job, note, idle]
nodes: {source: 1, often: 2, seldom: 1, never: 1, log: 5}
arcs:
  - {from: source, to: often, weight: 3, delay: 0}
  - {from: source, to: seldom, type: job, copies: 2, delay: 0}
  - {from: source, to: never, type: idle, delay: 0}
  - {from: source, to: log, always: true, copies: all, becomes: note, delay: 0}
first: {node: source, type: job, every: 1}`)
	m := outcome.Model
	for name, want := range map[string]float64{"events_at_source": 10000, "events_at_never": 0, "events_at_log": 50000, "events_of_note": 50000, "events_of_idle": 0} {
		if m[name] != want {
			t.Errorf("%s = %v, want %v", name, m[name], want)
		}
	}
	if often := m["events_at_often"]; math.Abs(often-7500) > 200 || often+m["events_at_seldom"]/2 != 10000 {
		t.Errorf("the choices are %v", m)
	}
}

func TestLifetimeOfAFeedbackLoop(t *testing.T) {
	outcome, _ := run(t, `
end: 1e9
nodes: [work, done]
arcs: [{from: work, to: work, weight: 3, delay: {exponential: 2}}, {from: work, to: done, delay: 1}]
first: {node: work, count: 20000, at: {uniform: [0, 100]}}`)
	// Three rounds on average, and then the way out.
	if m := outcome.Model; m["ended"] != 20000 || math.Abs(m["mean_lifetime"]-7) > 0.2 {
		t.Errorf("got %v", m)
	}
}

func TestWorkGoesByTypeAndChangesNoEvent(t *testing.T) {
	const text = `
end: 2000
grain: 7ns
types: [a, b, c]
nodes: {n: {count: 2%s}}
arcs:
  - {from: n, to: n, type: a, becomes: b, delay: {exponential: 0.3}}
  - {from: n, to: n, type: b, becomes: c, delay: 0}
  - {from: n, to: n, type: c, becomes: a, delay: 0}
first: {node: n, type: a}`
	plain, _ := run(t, fmt.Sprintf(text, ""))
	costly, events := run(t, fmt.Sprintf(text, ", work: {a: 1ns+5instr, b: {exponential: 40instr, min: 20instr}}"))
	if plain.Digest != costly.Digest {
		t.Error("work changes the history")
	}
	var sum sim.Work
	for _, e := range events {
		sum = sim.Work{Time: sum.Time + e.Work.Time, Instructions: sum.Instructions + e.Work.Instructions}
	}
	m := costly.Model
	wantTime, wantCount := m["events_of_a"]+7*m["events_of_c"], 5*m["events_of_a"]+40*m["events_of_b"]
	if float64(sum.Time/sim.Nanosecond) != wantTime || math.Abs(float64(sum.Instructions)/wantCount-1) > 0.02 {
		t.Errorf("work %v, want %vns and about %vinstr", sum, wantTime, wantCount)
	}
}

func TestDistributionsHaveTheirStatedMoments(t *testing.T) {
	for text, want := range map[string]struct{ least, mean, deviation float64 }{
		"2":                                    {2, 2, 0},
		"{fixed: 2}":                           {2, 2, 0},
		"{uniform: [1, 4]}":                    {1, 2.5, 0.866},
		"{triangular: [1, 2, 6]}":              {1, 3, 1.080},
		"{exponential: 3, min: 1}":             {1, 3, 2},
		"{normal: 10, deviation: 2, min: 1}":   {1, 10, 2},
		"{lognormal: 4, deviation: 1, min: 2}": {2, 4, 1},
		"{gamma: 4, deviation: 3, min: 2}":     {2, 4, 3},
	} {
		g := mustRead(t, "end: 1\nnodes: {n: 2}\nfirst: {node: n}\narcs: {from: n, to: n, delay: "+text+"}")
		random, draws := sim.NewStream(1), make([]float64, 50000)
		for i := range draws {
			draws[i] = g.nodes[0].arcs[0].delay.draw(&random)
		}
		mean, deviation := stat.MeanStdDev(draws, nil)
		lookahead := float64(g.links(0)[1].Lookahead)
		if lookahead != want.least || slices.Min(draws) < lookahead || math.Abs(mean/want.mean-1) > 0.02 || math.Abs(deviation-want.deviation) > 0.03*want.deviation {
			t.Errorf("%s has lookahead %v, minimum %v, mean %v and deviation %v", text, lookahead, slices.Min(draws), mean, deviation)
		}
	}
}

func TestTopologies(t *testing.T) {
	const text = "end: 1\nnodes: {n: {count: 16, width: 4}, few: 4, many: 32}\nfirst: {node: n}\narcs: {from: n, to: %s, delay: 1}"
	for to, want := range map[string][]sim.LP{ // from member 3, in a corner
		"n, topology: next": {4}, "n, topology: previous": {2}, "n, topology: ring": {2, 4},
		"n, topology: east": {0}, "n, topology: west": {2}, "n, topology: north": {7}, "n, topology: south": {15},
		"n, topology: torus": {0, 2, 7, 15}, "n, topology: grid": {2, 7}, "n, topology: hypercube": {1, 2, 7, 11},
		"n, topology: full": {0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
		"n, topology: same": {3}, "few, topology: same": {16}, "many, topology: same": {26, 27},
		"few": {16, 17, 18, 19},
	} {
		var got []sim.LP
		for _, link := range mustRead(t, fmt.Sprintf(text, to)).links(3) {
			got = append(got, link.To)
		}
		if slices.Sort(got); !slices.Equal(got, want) {
			t.Errorf("to %s leads to %v, want %v", to, got, want)
		}
	}
}

func TestDenseGraphsListNoLinks(t *testing.T) {
	const text = `
end: 1
nodes: {n: 1e6}
first: {node: n}
arcs: [{from: n, to: n, topology: %s, delay: 2}, {from: n, to: n, topology: same, delay: 0}]`
	if links, lookahead := mustRead(t, fmt.Sprintf(text, "full")).connections(); links != nil || lookahead != 2 {
		t.Errorf("a full graph lists its links, or has the lookahead %v", lookahead)
	}
	if links, _ := mustRead(t, fmt.Sprintf(text, "torus")).connections(); links == nil {
		t.Error("a torus does not list its links")
	}
}

func TestEachProcessorGetsAShareOfEachNode(t *testing.T) {
	g := mustRead(t, "end: 1\nnodes: {client: 64, server: 4}\nfirst: {node: client}")
	for member := range sim.LP(4) {
		if server, client := g.place(64+member, g.lps, 4), g.place(16*member, g.lps, 4); server != int(member) || client != server {
			t.Errorf("server %d is on processor %d, and its first client on %d", member, server, client)
		}
	}
}

func TestEachNodeHasItsOwnStateAndPayload(t *testing.T) {
	g := mustRead(t, `
end: inf
state: 16B
nodes: {usual: 2, large: {count: 1, state: 1KiB, payload: 1500B}, bare: {state: 0B}}
arcs: [{from: usual, to: large, delay: 1}, {from: large, to: bare, delay: 1}]
first: {node: usual}`)
	m := Model[[16]int64](g, g.Defaults)
	if got := []int{m.TableWordsOf(0), m.TableWordsOf(1), m.TableWordsOf(2), m.TableWordsOf(3)}; !slices.Equal(got, []int{2, 2, 128, 0}) {
		t.Errorf("the tables have %v words", got)
	}
	for stage := range g.stages {
		if got := m.Payload(Token{stage: int32(stage)}); got == 1500 != (g.stages[stage].node.name == "large") {
			t.Errorf("an event for %s carries %v", g.stages[stage].node.name, got)
		}
	}
}
