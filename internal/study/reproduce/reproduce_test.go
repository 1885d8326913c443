package reproduce

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/experiment"
)

func TestLazyCancellationAndSenderNullsPayOn32Processors(t *testing.T) {
	r, err := New(experiment.NewCatalog(), []string{"factorial-torus"}, true)
	if err != nil {
		t.Fatal(err)
	}
	r.lab.length = 0.08
	if err := r.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, claim := range []string{"the sign of LC on 32", "the sign of SI on 32"} {
		if !slices.ContainsFunc(r.Sections[0].Targets(), func(f Figure) bool { return f.Case == claim && !f.Missed() }) {
			t.Errorf("%s is not met", claim)
		}
	}
}

// With every run failing at once, each study still looks up all its published figures.
func TestAnInterruptEndsEveryStudy(t *testing.T) {
	r, _ := New(experiment.NewCatalog(), nil, false)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := r.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyAMissIsExplained(t *testing.T) {
	s := &Section{study: study{name: "gtw-pcs"}}
	s.compare("42 processors", "speedup", 41, within(0.1), "the first reason")
	s.compare("42 processors", "speedup", 42, within(0.1), "the second reason")
	s.compare("42 processors", "speedup", math.NaN(), within(0.1))
	r := &Reproduction{[]*Section{s}, &lab{}}
	html, err := r.HTML()
	if _, missed := r.Tally(); err != nil || missed != 2 || strings.Contains(string(html), "first reason") || !strings.Contains(string(html), "second reason") {
		t.Errorf("%d missed, error %v, in\n%s", missed, err, html)
	}
}

func TestStatistics(t *testing.T) {
	if got := ranks([]float64{30, 10, 30, 20}); !slices.Equal(got, []float64{3, 0.5, 3, 1.5}) {
		t.Errorf("ranks %v", got)
	}
	if got := medianError([]float64{8, 8, 8, 8}, []float64{8, 6, 12, 80}); got != 0.375 {
		t.Errorf("median error %v", got)
	}
}
