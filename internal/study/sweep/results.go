package sweep

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/atomicfile"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/anova"
	"github.com/twemu/twemu/internal/study/design"
)

// response is a column of runs.csv that is analysed.
type response struct {
	name string
	of   func(*experiment.Result) float64
	show func(float64) string
}

var (
	// eventRate, by which combinations are judged, is the first of a study's responses.
	eventRate = response{"event_rate", func(r *experiment.Result) float64 { return r.EventRate }, display.Number}
	seconds   = response{"seconds", func(r *experiment.Result) float64 { return r.Seconds }, display.Seconds}
	speedup   = response{"speedup", func(r *experiment.Result) float64 { return *r.Speedup }, display.Number}

	efficiency    = response{"efficiency", func(r *experiment.Result) float64 { return r.Efficiency }, display.Percent}
	communication = response{"communication_share", accountShare("communication"), display.Percent}
)

// accountShare returns the part of all processors' time that is in an account.
func accountShare(account string) func(*experiment.Result) float64 {
	return func(r *experiment.Result) float64 {
		if r.Seconds == 0 {
			return 0
		}
		return r.Breakdown[account] / (float64(r.Procs) * r.Seconds)
	}
}

// results is a finished study, analysed.
type results struct {
	*design.Study
	records   []record
	responses []response
	scopes    []scope
	// ranking has the combinations with a successful run, the highest event rate first.
	ranking []int
}

func analyse(study *design.Study, records []record, baseline bool) *results {
	r := &results{Study: study, records: records, responses: []response{eventRate, seconds, efficiency, communication}}
	if baseline {
		r.responses = slices.Insert(r.responses, 2, speedup)
	}
	all, rates := make([]int, len(study.Combinations)), make([]anova.Sample, len(study.Combinations))
	for c := range all {
		if all[c], rates[c] = c, r.sample(c, eventRate.of); rates[c].N > 0 {
			r.ranking = append(r.ranking, c)
		}
	}
	slices.SortStableFunc(r.ranking, func(a, b int) int { return cmp.Compare(rates[b].Mean, rates[a].Mean) })
	r.divide(nil, all)
	return r
}

// replications returns the runs of a combination.
func (r *results) replications(combination int) []record {
	return r.records[combination*r.Replications:][:r.Replications]
}

// sample sums up a combination's successful runs.
func (r *results) sample(combination int, of func(*experiment.Result) float64) anova.Sample {
	var values []float64
	for _, run := range r.replications(combination) {
		if run.Result != nil {
			values = append(values, of(run.Result))
		}
	}
	return anova.Summarise(values)
}

func (r *results) label(combination int) string { return r.Label(&r.Combinations[combination]) }

// Merge analyses a journal that has every run, and writes the study's files.
func (s *Sweep) Merge() (*Summary, error) {
	records, otherBuilds := make([]record, s.study.Runs()), 0
	for run := range records {
		r, err := s.load(run)
		if r == nil {
			return nil, cmp.Or(err, fmt.Errorf("%s has gone; run the command again", s.recordPath(run)))
		}
		if records[run] = *r; r.Build != build() {
			otherBuilds++
		}
	}
	r := analyse(s.study, records, !s.options.NoBaseline)
	found := r.summarise()
	files := []struct {
		name  string
		write func() ([]byte, error)
	}{
		{runsFile, r.runsTable().csv}, {meansFile, r.meansTable().csv}, {effectsFile, r.effectsTable().csv}, {levelsFile, r.levelsTable().csv},
		{reportFile, r.report(found).HTML},
	}
	for _, file := range files {
		text, err := file.write()
		if err != nil {
			return nil, err
		}
		if err := atomicfile.Write(s.path(file.name), text); err != nil {
			return nil, err
		}
		if found.Files = append(found.Files, s.path(file.name)); file.name == runsFile {
			found.RunsCSV = string(text)
		}
	}
	if otherBuilds > 0 {
		found.Warnings = append(found.Warnings, fmt.Sprintf("another build of this program made %s; if a model or an engine has changed since, use a new folder", display.Plural(otherBuilds, "run")))
	}
	return found, nil
}
