package sweep

import (
	"bytes"
	"encoding/csv"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/design"
)

// table is a header, then rows.
type table [][]string

func (t table) csv() ([]byte, error) {
	for _, row := range t {
		for i, cell := range row {
			row[i] = display.Cell(cell)
		}
	}
	var text bytes.Buffer
	err := csv.NewWriter(&text).WriteAll(t)
	return text.Bytes(), err
}

func defined(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// exact writes numbers in full, and what is undefined as an empty cell.
func exact(values ...float64) []string {
	cells := make([]string, len(values))
	for i, x := range values {
		if defined(x) {
			cells[i] = experiment.FormatFloat(x)
		}
	}
	return cells
}

func (r *results) factorKeys() (keys []string) {
	for _, f := range r.Factors {
		keys = append(keys, f.Key)
	}
	return keys
}

// levelCells has an empty cell for a factor that does not apply, except that seq has one processor.
func (r *results) levelCells(c *design.Combination) []string {
	cells := make([]string, len(r.Factors))
	for f, level := range c.Levels {
		if level != design.Absent {
			cells[f] = r.Factors[f].Levels[level]
		} else if r.Factors[f].Key == design.Procs {
			cells[f] = "1"
		}
	}
	return cells
}

func (r *results) runsTable() table {
	var columns []string
	for _, field := range new(experiment.Result).Scalars() {
		if field.Name != "host_seconds" && r.Factor(field.Name) < 0 {
			columns = append(columns, field.Name)
		}
	}
	details := map[string]bool{}
	for _, run := range r.records {
		if run.Result != nil {
			for _, field := range run.Result.Details() {
				details[field.Name] = true
			}
		}
	}
	columns = slices.Concat(columns, []string{communication.name}, slices.Sorted(maps.Keys(details)))
	t := table{slices.Concat(r.factorKeys(), []string{"seed"}, columns, []string{"error"})}
	for i, run := range r.records {
		values := map[string]string{}
		if run.Result != nil {
			values[communication.name] = experiment.FormatFloat(communication.of(run.Result))
			for _, field := range append(run.Result.Scalars(), run.Result.Details()...) {
				values[field.Name] = field.Value
			}
		}
		c, seed := r.Run(i)
		row := append(r.levelCells(c), strconv.FormatUint(seed, 10))
		for _, column := range columns {
			row = append(row, values[column])
		}
		t = append(t, append(row, summary(run.Error)))
	}
	return t
}

func (r *results) meansTable() table {
	t := table{append(r.factorKeys(), "response", "n", "mean", "stddev", "ci_low", "ci_high")}
	for c := range r.Combinations {
		for _, y := range r.responses {
			s := r.sample(c, y.of)
			t = append(t, slices.Concat(r.levelCells(&r.Combinations[c]), []string{y.name},
				exact(float64(s.N), s.Mean, s.StdDev, s.Mean-s.Margin, s.Mean+s.Margin)))
		}
	}
	return t
}

func (r *results) effectsTable() table {
	t := table{{"response", "term", "coefficient", "p", "f", "share", "ci_low", "ci_high", "df", "sum_of_squares", "error_df", "error_share", "mean", "within"}}
	for i, y := range r.responses {
		for _, s := range r.scopes {
			a := s.tables[i]
			for _, e := range a.Terms {
				t = append(t, slices.Concat([]string{y.name, r.termName(s, e)},
					exact(e.Coefficient, e.P, e.F, e.Share, e.Coefficient-e.Margin, e.Coefficient+e.Margin,
						float64(e.DF), e.SumOfSquares, float64(a.ErrorDF), a.ErrorShare, a.Mean), []string{s.name()}))
			}
		}
	}
	return t
}

func (r *results) levelsTable() table {
	t := table{{"response", "factor", "level", "effect", "mean", "ci_low", "ci_high", "within"}}
	for i, y := range r.responses {
		for _, s := range r.scopes {
			for f, levels := range s.tables[i].Levels {
				factor := r.Factors[s.factors[f]]
				for l, level := range levels {
					t = append(t, slices.Concat([]string{y.name, factor.Key, factor.Levels[s.levels[f][l]]},
						exact(level.Mean-s.tables[i].Mean, level.Mean, level.Mean-level.Margin, level.Mean+level.Margin), []string{s.name()}))
				}
			}
		}
	}
	return t
}
