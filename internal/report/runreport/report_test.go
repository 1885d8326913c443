package runreport

import (
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/page/browsertest"
	"github.com/twemu/twemu/units"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func watch(t *testing.T, settings string) (*Watcher, *experiment.Result) {
	t.Helper()
	draft, err := experiment.NewCatalog().Open("")
	check(t, err)
	for _, setting := range strings.Fields("workload=phold workload.lps=140 workload.population=280 workload.mean=1 end=10 " + settings) {
		check(t, draft.Assign(setting, setting))
	}
	plan, err := draft.Resolve(t.Context())
	check(t, err)
	w := NewWatcher(plan.Procs, plan.End)
	r, err := plan.Run(t.Context(), experiment.Options{Observer: w, NoBaseline: true})
	check(t, err)
	return w, r
}

func TestChartsAgreeWithTheResult(t *testing.T) {
	for _, settings := range []string{"protocol=tw procs=4", "protocol=tw procs=70 machine=ksr2 machine.processors=70", "protocol=tw procs=2 machine=native"} {
		t.Run(settings, func(t *testing.T) {
			w, r := watch(t, settings)
			var messages, undone float64
			for _, cell := range slices.Concat(w.trafficFigure().Chart.(chart.Heat).Values...) {
				if !math.IsNaN(cell) {
					messages += cell
				}
			}
			for step := range slices.Chunk(w.undoneRate(r.Timing.Elapsed), 2) {
				undone += step[0].value * (step[1].at - step[0].at).Seconds()
			}
			if int64(messages) != r.Messages || math.Abs(undone-float64(r.RolledBack)) > 0.01 {
				t.Errorf("%v messages and %v undone, want %d and %d", messages, undone, r.Messages, r.RolledBack)
			}
			gvt := w.gvt(r.Timing.Elapsed)
			if end := gvt[len(gvt)-1]; end != (point{r.Timing.Elapsed, 10}) {
				t.Errorf("GVT ends at %v", end)
			}
			for id := range w.procs {
				for _, p := range w.procs[id].clock.curve() {
					if p.value < gvt.before(p.at) {
						t.Fatalf("processor %d is at %v, behind GVT %v", id, p, gvt.before(p.at))
					}
				}
			}
		})
	}
}

func TestTrendKeepsTheExtremesOfEachBucket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var tr envelope
		var all curve
		var now units.Duration
		for range rapid.IntRange(1, 600).Draw(t, "points") {
			now += units.Duration(rapid.IntRange(0, 1000).Draw(t, "step"))
			all = append(all, point{now, float64(rapid.IntRange(0, 99).Draw(t, "value"))})
			tr.add(all[len(all)-1])
		}
		extremes := func(c curve) (found [mostBuckets][2]float64) {
			for _, p := range c {
				e := &found[p.at>>tr.shift]
				e[0], e[1] = max(e[0], 100-p.value), max(e[1], p.value)
			}
			return found
		}
		kept := tr.curve()
		if len(kept) > 2*mostBuckets || extremes(kept) != extremes(all) || !slices.IsSortedFunc(kept, func(a, b point) int { return int(a.at - b.at) }) {
			t.Fatalf("kept %v of %v", kept, all)
		}
	})
}

func TestReportInABrowser(t *testing.T) {
	const markup = `<script>alert("x")</script>`
	w, r := watch(t, "protocol=tw procs=8")
	r.Model[markup], r.Warnings = 1, []string{markup}
	p, err := w.Page(markup, nil, r)
	check(t, err)
	html, err := p.HTML()
	check(t, err)
	tab := browsertest.Open(t, html)
	if charts := tab.Check(); charts != 6 {
		t.Errorf("%d charts, want 6", charts)
	}
	text := tab.Text()
	for want, times := range map[string]int{markup: 3, "undone later": 1, "wasted work": 3, "procs: 8": 1} {
		if n := strings.Count(text, want); n != times {
			t.Errorf("%q appears %d times, want %d", want, n, times)
		}
	}
}
