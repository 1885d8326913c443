package ross

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/stats"
)

// group is a model, with the parallel runs that are made of it beside the sequential one.
type group struct {
	model
	events int
	runs   []string // a protocol and its settings
	drawn  bool
}

// fixed goes from little to ruinous rollback. The engines' policies for ROSS were written with these in view.
var fixed = []group{
	{model: model{1024, 16, 1, 1, 0.25}, events: 500_000, runs: []string{"tw", "ctw", "tw batch=64", "tw batch=2 gvt_interval=8", "ctw batch=256"}},
	{model: model{1024, 1, 0.001, 0.999, 0.25}, events: 200_000, runs: []string{"tw", "ctw", "tw nkp=1", "tw gvt_interval=256", "ctw gvt_interval=1"}},
	{model: model{64, 1, 0.1, 0.9, 0.5}, events: 150_000, runs: []string{"tw", "ctw", "tw nkp=2", "tw batch=2", "tw max_opt_lookahead=1"}},
	{model: model{16, 2, 0.05, 1, 0.9}, events: 60_000, runs: []string{"tw", "ctw", "tw batch=4", "tw gvt_interval=2", "tw max_opt_lookahead=2"}},
}

// draw returns groups that follow from a seed, so that anyone can make a blind check.
func draw(seed uint64) (groups []group) {
	const models = 4
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range models {
		g := group{drawn: true, model: model{
			lps: 32 << (2*i + random.IntN(2)), eventsEach: pick(random, 1, 2, 4), lookahead: pick(random, 0.01, 0.03, 0.1, 0.3, 0.5), mean: 1, remote: pick(random, 0.05, 0.1, 0.25, 0.5, 1),
		}}
		g.events = 80_000 * (i + 1)
		turns := func() string {
			return fmt.Sprintf("batch=%d gvt_interval=%d", pick(random, 1, 4, 8, 16, 32), pick(random, 4, 16, 64, 128))
		}
		g.runs = []string{
			"ctw " + turns(), fmt.Sprintf("tw %s nkp=%d", turns(), pick(random, 1, 4, 16, 64)),
			fmt.Sprintf("tw %s max_opt_lookahead=%d", turns(), pick(random, 1, 3, 10)),
		}
		groups = append(groups, g)
	}
	return groups
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// Suite is the error of a simulator file over PHOLD cases on one and two ranks.
type Suite struct {
	Cases []*Comparison `json:"cases"`
	Fixed Errors        `json:"fixed"`
	Drawn Errors        `json:"drawn"`
}

// Errors sums some cases up.
type Errors struct {
	Cases  int     `json:"cases"`
	Median float64 `json:"median_error"`
	Worst  float64 `json:"worst_error"`
	// Efficiency is the largest difference in that.
	Efficiency float64 `json:"worst_efficiency_error"`
	// Clear counts the cases in which ROSS's speedup is over 15% from 1, and RightSide those of them that are predicted on that side.
	Clear     int `json:"clear"`
	RightSide int `json:"right_side"`
}

// RunSuite times each case so many times, in turn with the others. The draft names the machine, the simulator and the seed.
func RunSuite(ctx context.Context, base *experiment.Draft, p *Program, rounds int, progress func(share float64)) (*Suite, error) {
	const predicting = 0.2 // of the time
	first, err := resolve(ctx, base, "protocol=seq")
	if err != nil {
		return nil, err
	}
	s, groups := &Suite{}, slices.Concat(fixed, draw(first.Seed))
	byGroup := make([][]*Comparison, len(groups))
	for i, g := range groups {
		progress(predicting * float64(i) / float64(len(groups)))
		if byGroup[i], err = g.predict(ctx, base); err != nil {
			return nil, err
		}
		s.Cases = append(s.Cases, byGroup[i]...)
	}
	for turn := range rounds * len(s.Cases) {
		progress(predicting + (1-predicting)*float64(turn)/float64(rounds*len(s.Cases)))
		if err := s.Cases[turn%len(s.Cases)].measure(ctx, p); err != nil {
			return nil, err
		}
	}
	for _, cases := range byGroup {
		for _, c := range cases {
			c.Speedup = new(cases[0].Measured.Seconds / c.Measured.Seconds)
			c.Predicted.SetBaseline(cases[0].Predicted.Seconds)
		}
	}
	s.Fixed, s.Drawn = summarise(slices.Concat(byGroup[:len(fixed)]...)), summarise(slices.Concat(byGroup[len(fixed):]...))
	return s, nil
}

// predict returns the group's cases, the sequential one first.
func (g *group) predict(ctx context.Context, base *experiment.Draft) (cases []*Comparison, _ error) {
	for _, run := range append([]string{"seq"}, g.runs...) {
		words := strings.Fields(run)
		settings := append(g.settings(g.events), "procs=2", "protocol="+words[0])
		for _, word := range words[1:] {
			settings = append(settings, "protocol."+word)
		}
		plan, err := resolve(ctx, base, settings...)
		if err != nil {
			return nil, err
		}
		c, err := predict(ctx, plan, nil, experiment.Options{NoBaseline: true})
		if err != nil {
			return nil, err
		}
		if c.Case, cases = fmt.Sprintf("%v: %s", g.model, run), append(cases, c); g.drawn {
			c.Case = "drawn " + c.Case
		}
		if err := c.Predicted.Verify(cases[0].Predicted.Committed, cases[0].Predicted.Digest); err != nil {
			return nil, err
		}
	}
	return cases, nil
}

func summarise(cases []*Comparison) Errors {
	const clearly = 0.15
	e, sizes := Errors{Cases: len(cases)}, []float64(nil)
	for _, c := range cases {
		sizes, e.Efficiency = append(sizes, math.Abs(c.Error)), max(e.Efficiency, math.Abs(c.Predicted.Efficiency-c.Measured.Efficiency))
		if math.Abs(*c.Speedup-1) > clearly {
			if e.Clear++; *c.Speedup > 1 == (*c.Predicted.Speedup > 1) {
				e.RightSide++
			}
		}
	}
	e.Median, e.Worst = stats.Median(sizes), slices.Max(sizes)
	return e
}
