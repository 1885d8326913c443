package reproduce

import (
	"fmt"

	"github.com/twemu/twemu/internal/study/published"
)

// Kind says what meeting a target shows. The kinds are never added up, because they are
// not equally hard to meet.
type Kind string

// The kinds of figure.
const (
	UnfittedNumber Kind = "unfitted"
	YesOrNoTrend   Kind = "trend"
	FittedNumber   Kind = "fitted"
)

// Kind returns the kind of the figure.
func (f *Figure) Kind() Kind { return kindOf(f.Figure) }

func kindOf(f published.Figure) Kind {
	switch {
	case f.Role == published.Fitted:
		return FittedNumber
	case f.Metric == Trend:
		return YesOrNoTrend
	}
	return UnfittedNumber
}

// Tally counts the targets of one kind.
type Tally struct {
	Kind    Kind `json:"kind"`
	Targets int  `json:"targets"`
	Met     int  `json:"met"`
	Missed  int  `json:"missed"`

	// Label names the kind for a reader, and Remark says how much it shows.
	Label  string `json:"-"`
	Remark string `json:"-"`
}

// Score is the count for a reader.
func (t Tally) Score() string {
	if t.Targets == 0 {
		return "none"
	}
	return fmt.Sprintf("%d of %d met", t.Met, t.Targets)
}

// Tallies counts the figures that have a target, with the hardest kind first.
func (r *Reproduction) Tallies() []Tally {
	tallies := []Tally{
		{Kind: UnfittedNumber, Label: "Unfitted numbers", Remark: "these test the models"},
		{Kind: YesOrNoTrend, Label: "Yes-or-no trends", Remark: "direction or shape only"},
		{Kind: FittedNumber, Label: "Fitted numbers", Remark: "used to set parameters"},
	}
	for _, s := range r.Sections {
		for _, f := range s.Targets() {
			for i := range tallies {
				if tallies[i].Kind == f.Kind() {
					tallies[i].count(f.Missed())
				}
			}
		}
	}
	return tallies
}

func (t *Tally) count(missed bool) {
	if t.Targets++; missed {
		t.Missed++
	} else {
		t.Met++
	}
}
