package reproduce

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/chart"
)

const (
	speedupBends = `The speedup of each processor falls as more are added, by more than the 15% that counts as linear here.`
	levelsOff    = `Once every node always has a job, more jobs only wait. The speedup then stays level, and does not go on rising.`
)

func torus(s *Section) {
	const headline = "20 x 20 on 9 processors"
	var sizes []curve
	for _, size := range s.levels([]float64{4, 8, 12, 16, 20}, 4, 20) {
		sizes = append(sizes, s.vary(fmt.Sprintf("%v x %[1]v", size), withBaseline, fmt.Sprintf("procs=%%v workload.size=%v", size), []float64{1, 2, 4, 9, 12, 16}))
	}
	grains := s.vary("", withBaseline, "workload.grain=%vus", []float64{0, 100, 300, 1000, 3000})
	populations := s.vary("", withBaseline, "workload.population=%v", []float64{1, 4, 10, 50, 100})
	lazy := s.vary("", withBaseline, "end=10000 workload.size=16 workload.lazy=%v", []float64{0, 1, 4, 16})
	lags := s.vary("", withBaseline, "workload.size=16 workload.service_random=10 protocol.lag=%v", []float64{0, 1, 2, 5, 10, 20, 40})

	small, large := sizes[0].values("speedup"), sizes[len(sizes)-1].values("speedup")
	s.compare(headline, "speedup", sizes[len(sizes)-1].at(9).get("speedup"), within(0.15))
	s.trend("near linear at 20 x 20", almostLinear(sizes[0].x, large), evidence(large...), speedupBends)
	s.trend("poor at 4 x 4", slices.Max(small) < last(large)/2, evidence(small...))
	y := grains.values("speedup")
	s.trend("rises with grain", rising(y), evidence(y...))
	y = populations.values("speedup")
	s.trend("rises with population", rising(y), evidence(y...), levelsOff)
	y = lazy.values("speedup")
	s.trend("falls with lazy nodes", falling(y), evidence(y...))
	y = lags.values("speedup")
	const tie = 1.01 // a lag wider than any window changes next to nothing
	s.trend("a bounded lag only lowers it", slices.Max(y[1:]) <= tie*y[0] && y[1] < y[0], evidence(y...))

	s.draw("Speedup over processors for each size of torus, as in the paper's Figure 14.", chart.Axis{Label: "processors"}, speedupAxis,
		append(seriesOf("speedup", sizes...), publishedPoints(9, s.published(headline, "speedup").Value))...)
	s.draw("Speedup over the work added to each event, as in its Figure 15.", chart.Axis{Label: "grain (µs)"}, speedupAxis, seriesOf("speedup", grains)...)
	s.draw("Speedup over population. It levels off once every node always has a job.", chart.Axis{Label: "jobs per node", Log: true}, speedupAxis, seriesOf("speedup", populations)...)
	s.draw("Speedup over lazy nodes at 16 x 16, as in its Figure 17.", chart.Axis{Label: "lazy nodes"}, speedupAxis, seriesOf("speedup", lazy)...)
	s.draw("Speedup under a bounded lag at 16 x 16, as in its Figure 18.", chart.Axis{Label: "lag"}, speedupAxis,
		chart.Series{Name: "bounded", X: lags.x[1:], Y: y[1:]},
		chart.Series{Name: "unbounded", X: []float64{lags.x[1], last(lags.x)}, Y: []float64{y[0], y[0]}, Style: chart.Line, Dashed: true})
}

func multistage(s *Section) {
	sizes := s.vary("", withBaseline, "workload.stages=%v", s.levels([]float64{4, 5, 6, 7, 8, 9}, 4, 6, 8))
	hot := s.vary("", withBaseline, "workload.hotspot=%v", []float64{0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1})

	y := sizes.values("speedup")
	s.trend("speedup grows with size", rising(y), evidence(y...))
	y = sizes.values("aniw")
	s.trend("independent windows grow with size", rising(y), evidence(y...))
	y = hot.values("speedup")
	turn := slices.Index(hot.x, 0.2)
	s.trend("steady up to 20% hot-spot traffic", steady(y[:turn+1]), evidence(y[:turn+1]...))
	s.trend("drops beyond that", falling(y[turn:]) && !steady(y[turn:turn+2]), evidence(y[turn:]...))

	stages := chart.Axis{Label: "stages"}
	s.draw("Speedup on 16 processors over size, as in the paper's Figure 9. It passes 16 as the sequential heap outgrows its cache.", stages, speedupAxis, seriesOf("speedup", sizes)...)
	s.draw("Independent windows per iteration, as in its Figure 10.", stages, chart.Axis{Label: "windows", Log: true}, seriesOf("aniw", sizes)...)
	s.draw("Speedup over hot-spot traffic, as in its Figure 12.", chart.Axis{Label: "messages to the hot spot", Percent: true}, speedupAxis, seriesOf("speedup", hot)...)
}
