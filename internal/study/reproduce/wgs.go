package reproduce

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/study/published"
)

const wgsGainsLittle = `WGS holds a heavy event back only while the few light ones in its window run, which
is too short to change much its chance of being undone, and those light ones run further ahead and are undone
more often. The published cut in undone grain appears only at a window five times as wide, where rollbacks have
grown by more than half. Costlier thread switches, messages or rollbacks, rarer polling and the guard against delayed GVT
leave this as it is. No mechanism that the paper describes was found to account for its gain.`

const mobileRollsBackMore = `With two cells on a node, the nodes drift apart, and those ahead are rolled back. The paper gives
neither the layout and the mapping, which matter little, nor the size of its preallocated stack of states. A stack of
about 32 states on each node would stop it soon enough to come near the published figure, as the table shows.`

const (
	longRun  = "end=50000 "
	underWGS = " protocol.scheduler=wgs protocol.window="
)

func wgsPHOLD(s *Section) {
	const paperWindow = 2
	type grain struct {
		ltf, tuned *run
		windows    curve
	}
	var grains []grain
	for _, kind := range []string{"fixed", "exponential"} {
		overrides := "workload.grain_distribution=" + kind
		grains = append(grains, grain{
			s.start(withoutBaseline, longRun+"%s", overrides),
			s.start(withoutBaseline, "end=200000 %s"+underWGS+"auto", overrides), // as long as the paper's runs, since tuning takes time
			s.vary(kind+" grain", withoutBaseline, longRun+overrides+underWGS+"%v", s.levels([]float64{0, 0.5, 1, 2, 3, 5, 7, 10}, 0, 1, 2, 5, 10)),
		})
	}
	s.compare("40 B packet", published.Probed, s.start(probed, "").get(published.Probed), between(20e-6, 25e-6, "20 to 25 µs"))

	var gains []chart.Series
	var curves []curve
	var publishedGains, publishedShares []float64
	for _, g := range grains {
		name, wgs, y := g.windows.name, g.windows.at(paperWindow), g.windows.gains(g.ltf)
		s.compare(name, "rolled_back_share", g.ltf.get("rolled_back_share"), plusOrMinus(0.05))
		s.compare(name, "wgs_gain", wgs.rate()/g.ltf.rate()-1, plusOrMinus(0.03), wgsGainsLittle)
		s.compare(name, "undone_grain_cut", 1-wgs.get("undone_grain")/g.ltf.get("undone_grain"), plusOrMinus(0.05), wgsGainsLittle)
		s.trend(name+": the rate peaks at window 2", peaksAt(paperWindow, g.windows.x, y), signedShares(y...), wgsGainsLittle)
		_, best := g.windows.fastest()
		s.compare(name, "tuned_over_best", g.tuned.rate()/best, atLeast(0.98))

		gains, curves = append(gains, chart.Series{Name: name, X: g.windows.x, Y: y}), append(curves, g.windows)
		publishedGains = append(publishedGains, s.published(name, "wgs_gain").Value)
		publishedShares = append(publishedShares, s.published(name, "rolled_back_share").Value)
	}
	window := chart.Axis{Label: "window"}
	s.draw("Gain of WGS over its window, as in the paper's Figure 4.", window, gainAxis, append(gains, publishedPoints(paperWindow, publishedGains...))...)
	s.draw("Share of the processed events that are rolled back.", window, chart.Axis{Label: "rolled back", Zero: true, Percent: true},
		append(seriesOf("rolled_back_share", curves...), publishedPoints(0, publishedShares...))...)
	undone := seriesOf("undone_grain", curves...)
	for _, series := range undone {
		for i := range series.Y {
			series.Y[i] *= 1e6
		}
	}
	s.draw("Mean grain of the undone events.", window, chart.Axis{Label: "grain (µs)", Zero: true}, undone...)
}

func wgsMobile(s *Section) {
	// Larger systems end sooner, though well after their cells have filled.
	ends := map[float64]int{16: 4000, 32: 2500, 64: 1500, 128: 1000, 256: 700}
	ltf, wgs := curve{name: "LTF", x: s.levels([]float64{16, 32, 64, 128, 256}, 16, 32, 64)}, []curve{}
	for _, cells := range ltf.x {
		overrides := fmt.Sprintf("workload.cells=%v end=%d", cells, ends[cells])
		ltf.runs = append(ltf.runs, s.start(withoutBaseline, "%s", overrides))
		wgs = append(wgs, s.vary("", withoutBaseline, overrides+underWGS+"%v", s.levels([]float64{0.4, 2, 6}, 2, 6)))
	}
	var layouts []string
	for _, columns := range s.levels([]float64{3, 4, 5, 6}, 4) { // with fewer rows or columns no cell has six neighbours
		layouts = append(layouts, each(fmt.Sprintf("workload.columns=%v placement", columns), "model", "round_robin")...)
	}
	open := s.startChoices(layouts, "protocol.max_uncommitted", "16", "32", "64", "1024")
	var gains []float64
	for i, windows := range wgs {
		gains = append(gains, slices.Max(windows.gains(ltf.runs[i])))
	}

	y := ltf.values("efficiency")
	s.compareAmong(open, "16 cells", "efficiency", y[0], plusOrMinus(0.05), mobileRollsBackMore)
	s.trend("efficiency rises with size", rising(y), evidence(y...))
	s.compare("best size", "wgs_gain", slices.Max(gains), plusOrMinus(0.03), wgsGainsLittle)

	cells := chart.Axis{Label: "cells", Log: true}
	s.draw("Efficiency over size, as in the paper's Figure 8.", cells, chart.Axis{Label: "committed / processed", Zero: true},
		append(seriesOf("efficiency", ltf), publishedPoints(16, s.published("16 cells", "efficiency").Value))...)
	s.draw("Gain of WGS at the best of the windows tried.", cells, gainAxis, chart.Series{X: ltf.x, Y: gains})
}
