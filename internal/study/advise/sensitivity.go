package advise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/measure/assumed"
	"github.com/twemu/twemu/internal/report/display"
)

// Sensitivity says whether the first of the ranking stays first if the machine's assumed values are wrong.
type Sensitivity struct {
	Verdict string `json:"verdict"`
	// Survives is whether it stayed within a tenth of the best rival in every variation.
	Survives bool `json:"survives"`
	// Measure is the keys that are most worth measuring.
	Measure    []string    `json:"measure"`
	Variations []Variation `json:"variations"`
}

// Variation is the finalists on a machine whose assumed values are off.
type Variation struct {
	Name   string            `json:"name"`
	Values map[string]string `json:"values"`
	// Slower is by what factor, and below one for faster.
	Slower float64 `json:"slower"`
	// Seconds and Speedup are the first choice's. Loss is by what share it is slower than the Best.
	Seconds float64 `json:"seconds"`
	Speedup float64 `json:"speedup"`
	Loss    float64 `json:"loss"`
	Best    string  `json:"best"`

	assumption
}

const tolerableLoss = 0.1

// moreEffort is how many times as much a trial may take on a machine that is varied.
const moreEffort = 20

// doubt varies each assumption for the first choice, and then those that matter most for its rivals too.
func (s *search) doubt(ctx context.Context) error {
	const mostRivals, mostVaried = 4, 2
	keys, err := s.Draft.Assumed(ctx)
	if err != nil || s.base.Machine == nil {
		return err
	}
	ranked, all := s.ranking(), assumptionsOf(s.base.Machine.Section(), keys)
	rivals := slices.DeleteFunc(slices.Clone(ranked[:min(len(ranked), mostRivals)]), func(t *trial) bool { return !t.within(2, ranked[0]) })
	if len(all) == 0 || ranked[0].result.Seconds == 0 || !slices.ContainsFunc(ranked, parallel) {
		return nil
	}
	// Where it is best to stay sequential, it is the nearest parallel run that the assumptions may help.
	watched := ranked[slices.IndexFunc(ranked, parallel)]
	a := s.arenaToVary(watched, len(all)+2*(mostVaried+1)*len(rivals))
	var screened []Variation
	for _, assumed := range all {
		screened = append(screened, Variation{Slower: assumed.factor, assumption: assumed})
	}
	if screened, err = s.vary(ctx, a, screened, []*trial{watched}); err != nil || len(screened) == 0 {
		return err
	}
	effect := func(v Variation) float64 { return math.Abs(math.Log(v.Speedup / *watched.result.Speedup)) }
	slices.SortStableFunc(screened, func(a, b Variation) int { return cmp.Compare(effect(b), effect(a)) })
	var varied []Variation
	add := func(a assumption) {
		varied = append(varied, Variation{Slower: a.factor, assumption: a}, Variation{Slower: 1 / a.factor, assumption: a})
	}
	for _, v := range screened[:min(len(screened), mostVaried)] {
		add(v.assumption)
	}
	if joined, several := communication(all); several {
		add(joined)
	}
	if varied, err = s.vary(ctx, a, varied, rivals); err == nil && len(varied) > 0 {
		s.sensitivity = judge(varied, screened[0].assumption, len(screened))
	}
	return err
}

// arenaToVary shortens the trials if so many like that of a finalist would not fit into the allowance.
func (s *search) arenaToVary(finalist *trial, trials int) *arena {
	const shortest = 0.25
	effort := finalist.effort
	if t := s.short.best(func(t *trial) bool { return t.protocol == finalist.protocol && t.procs == finalist.procs }); t != nil {
		effort = t.effort
	}
	share := max((1-rankedBy)*s.allowance/(effort*float64(trials)), shortest)
	if share > 0.7 {
		return s.short
	}
	return newArena(int64(share*float64(s.short.events)), int64(share*float64(s.short.perProc)))
}

// vary fills in variations by trials of some finalists, the first choice first. A finalist's time to the end is taken to
// change as that of its trial does. A variation that makes no machine, or on which the first choice fails, is left out.
func (s *search) vary(ctx context.Context, a *arena, variations []Variation, finalists []*trial) (done []Variation, _ error) {
	entrants := []entrant{{candidate: s.full.baseline.candidate}}
	for _, t := range finalists {
		entrants = append(entrants, entrant{candidate: t.candidate})
	}
	usual, err := s.round(ctx, a, "varying what is assumed", entrants)
	if err != nil {
		return nil, err
	}
	usual = append(usual[1:], usual[0])
	trials, fresh := make([][]*trial, len(variations)), []*trial{}
	for i := range variations {
		v := &variations[i]
		v.Name, v.Values = v.name, v.values(s.base.Machine.Section(), v.Slower)
		for _, t := range usual {
			plan, err := t.plan.WithMachineValues(v.Values)
			if err != nil || t.result == nil {
				break
			}
			if parallel(t) || computing.MatchString(v.keys[0]) {
				t = &trial{candidate: t.candidate, plan: plan, part: t.part, events: t.events, budget: experiment.Budget{Effort: moreEffort * t.budget.Spent}}
				fresh = append(fresh, t)
			}
			trials[i] = append(trials[i], t)
		}
	}
	if s.runAll(ctx, "varying what is assumed", fresh); ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	for i, v := range variations {
		if len(trials[i]) < len(usual) || trials[i][0].result == nil || trials[i][len(finalists)].result == nil {
			continue
		}
		seconds := func(j int, full *trial) float64 {
			if trials[i][j].result == nil || usual[j].result.Seconds == 0 {
				return math.Inf(1)
			}
			return full.result.Seconds * trials[i][j].result.Seconds / usual[j].result.Seconds
		}
		if v.Seconds = seconds(0, finalists[0]); math.IsInf(v.Seconds, 0) {
			continue
		}
		v.Speedup, v.Best = seconds(len(finalists), s.full.baseline)/v.Seconds, describe(finalists[0])
		for j, t := range finalists {
			if loss := v.Seconds/seconds(j, t) - 1; loss > v.Loss {
				v.Loss, v.Best = loss, describe(t)
			}
		}
		done = append(done, v)
	}
	return done, nil
}

func describe(t *trial) string {
	return fmt.Sprintf("%s on %s", t.protocol, display.Plural(t.procs, "processor"))
}

// judge names as most worth measuring the assumption that can overturn the choice, or else the one that moves its speedup most.
func judge(variations []Variation, strongest assumption, tried int) *Sensitivity {
	byLoss := func(a, b Variation) int { return cmp.Compare(a.Loss, b.Loss) }
	worst := slices.MaxFunc(variations, byLoss)
	least, most := math.Inf(1), 0.0
	for _, v := range variations {
		least, most = min(least, v.Speedup), max(most, v.Speedup)
	}
	verdict := fmt.Sprintf("The choice survives: with the machine's %s up to twice as slow or as fast, no finalist beats it by more than a tenth.", display.Plural(tried, "assumed speed"))
	if worst.Loss > tolerableLoss {
		change := display.Number(worst.Slower) + " times as slow"
		if worst.Slower < 1 {
			change = display.Number(1/worst.Slower) + " times as fast"
		}
		verdict = fmt.Sprintf("The choice does not survive: with %s %s, it takes %s longer than %s.", worst.Name, change, display.Percent(worst.Loss), worst.Best)
	}
	if most > 1.01*least {
		verdict += fmt.Sprintf(" Its speedup ranges from %s to %s.", display.Number(least), display.Number(most))
	}
	single := slices.DeleteFunc(slices.Clone(variations), func(v Variation) bool { return v.name == allCommunication || v.Loss <= tolerableLoss })
	if len(single) > 0 {
		strongest = slices.MaxFunc(single, byLoss).assumption
	}
	verdict += fmt.Sprintf(" Most worth measuring is %s: %s.", strongest.name, assumed.HowToFind(strongest.keys[0]))
	return &Sensitivity{verdict, worst.Loss <= tolerableLoss, strongest.keys, variations}
}
