package sweep

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/design"
)

// Summary is what a study found. It is the JSON of the command.
type Summary struct {
	Runs   int `json:"runs"`
	Failed int `json:"failed"`
	// Best has the levels of the combination with the highest mean event rate; nil if every run failed.
	Best     map[string]string `json:"best"`
	Findings []Finding         `json:"findings"`
	Warnings []string          `json:"warnings,omitempty"`
	Files    []string          `json:"files"`

	RunsCSV string `json:"-"`
}

// Finding is some sentences under a heading.
type Finding struct {
	Heading string   `json:"heading"`
	Points  []string `json:"points"`
}

// mostListed bounds each list in the findings. The files have the rest.
const mostListed = 8

func (r *results) summarise() *Summary {
	s := &Summary{Runs: len(r.records), Findings: []Finding{}}
	for _, run := range r.records {
		if run.Result == nil {
			s.Failed++
			continue
		}
		for _, warning := range run.Result.Warnings {
			if len(s.Warnings) < mostListed && !slices.Contains(s.Warnings, warning) {
				s.Warnings = append(s.Warnings, warning)
			}
		}
	}
	if first := slices.IndexFunc(r.records, func(run record) bool { return run.Result == nil }); first >= 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%d of %s failed, as %s records. The first was %s: %s",
			s.Failed, display.Plural(s.Runs, "run"), runsFile, r.label(first/r.Replications), summary(r.records[first].Error)))
	}
	if len(r.ranking) == 0 {
		return s
	}
	s.Best = map[string]string{}
	for f, level := range r.Combinations[r.ranking[0]].Levels {
		if level != design.Absent {
			s.Best[r.Factors[f].Key] = r.Factors[f].Levels[level]
		}
	}
	s.Findings = append(s.Findings, Finding{"Best combination, by event rate", r.describeBest()})
	if winners := r.bestByWorkload(); len(winners) > 1 && len(winners) <= mostListed && len(winners) < len(r.ranking) {
		s.Findings = append(s.Findings, Finding{"Best for each workload", winners})
	}
	for _, scope := range r.scopes[:min(len(r.scopes), mostListed)] {
		s.Findings = append(s.Findings, Finding{"What moves the event rate" + scope.suffix(), r.describeEffects(scope)})
	}
	if more := len(r.scopes) - mostListed; more > 0 {
		s.Findings = append(s.Findings, Finding{"Not shown here", []string{fmt.Sprintf("%s has the effects in %s of the study.", effectsFile, display.Plural(more, "more part"))}})
	}
	return s
}

func (r *results) describeBest() []string {
	best := r.ranking[0]
	rate, points := r.sample(best, eventRate.of), []string{r.describe(best)}
	if slices.ContainsFunc(r.records, func(run record) bool { return run.Result != nil && run.Result.Sample != nil }) {
		points = append(points, "Times are estimates from stretches of the runs; "+runsFile+" has the interval of each.")
	}
	if r.hasSpeedup() && r.sample(best, speedup.of).Mean < 1 {
		points = append(points, "Even that is slower than the sequential engine.")
	}
	if len(r.ranking) > 1 {
		points = append(points, "Next is "+r.describe(r.ranking[1]))
	}
	ties := 0
	for _, c := range r.ranking[1:] {
		if rate.Overlaps(r.sample(c, eventRate.of)) {
			ties++
		}
	}
	if ties > 0 {
		points = append(points, fmt.Sprintf("The best cannot be told apart from %s.", display.Plural(ties, "other combination")))
	}
	if r.Replications == 1 {
		points = append(points, "With one replication no difference can be told from chance; set replications to 3 or more.")
	}
	return points
}

// bestByWorkload compares like with like: a lighter workload wins by being lighter.
func (r *results) bestByWorkload() (winners []string) {
	var factors []int
	for i, f := range r.Factors {
		if f.Section() == design.Workload || f.Key == design.End {
			factors = append(factors, i)
		}
	}
	for _, group := range r.groupBy(r.ranking, factors) {
		winners = append(winners, r.describe(group[0]))
	}
	return winners
}

func (r *results) describe(combination int) string {
	text := r.label(combination) + ": " + r.estimate(combination, eventRate) + " events/s"
	if r.hasSpeedup() {
		text += ", speedup " + r.estimate(combination, speedup)
	}
	return text + "."
}

// estimate writes a combination's mean with its confidence interval.
func (r *results) estimate(combination int, y response) string {
	s := r.sample(combination, y.of)
	return withMargin(s.Mean, s.Margin, y.show)
}

func withMargin(value, margin float64, show func(float64) string) string {
	switch {
	case !defined(value):
		return ""
	case !defined(margin) || margin == 0:
		return show(value)
	}
	return show(value) + " ± " + show(margin)
}

func (r *results) hasSpeedup() bool {
	return slices.ContainsFunc(r.responses, func(y response) bool { return y.name == speedup.name })
}
