package reproduce

import (
	"fmt"
	"slices"

	"github.com/twemu/twemu/internal/report/chart"
)

const leadIsSmall = `RETA's lead is at most about 1% at the small scales that are best here, and from one size to
the next it changes by less than chance does in runs of this length. It is wider at larger scales.`

func elastic(s *Section) {
	const jobsPerLP = 5
	var every []float64
	for scale := 0.0; scale <= 200; scale += 10 {
		every = append(every, scale)
	}
	nodes, scales := []float64{4, 5, 6}, s.levels(every, 0, 10, 20, 30, 50, 100, 200)
	var eta, reta []curve
	for _, n := range nodes {
		overrides := fmt.Sprintf("procs=%v workload.lps=%[1]v workload.population=%v protocol.scale=%%vus", n, jobsPerLP*n)
		eta = append(eta, s.vary("ETA", withoutBaseline, overrides, scales))
		reta = append(reta, s.vary("RETA", withoutBaseline, overrides+" protocol.optimism=reta", scales))
	}
	best := []chart.Series{{Name: "ETA", X: nodes}, {Name: "RETA", X: nodes}}
	var leads []float64
	for i := range nodes {
		_, full := eta[i].fastest()
		_, restricted := reta[i].fastest()
		best[0].Y, best[1].Y, leads = append(best[0].Y, full), append(best[1].Y, restricted), append(leads, restricted/full-1)
	}

	s.compare("ETA on 4 nodes", "event_rate", best[0].Y[0], within(0.1))
	// RETA's published rate is so near the fitted one that only its lead says anything.
	paper := s.published("RETA on 4 nodes", "event_rate")
	s.Figures = append(s.Figures, Figure{Figure: paper, Emulated: best[1].Y[0], Detail: true})
	s.compareDerived("RETA on 4 nodes", "lead_over_eta", paper.Value/s.published("ETA on 4 nodes", "event_rate").Value-1, leads[0], within(0.5), leadIsSmall)
	s.trend("RETA is ahead", slices.Min(leads) > 0, signedShares(leads...))
	s.trend("its lead grows with size", rising(leads), signedShares(leads...), leadIsSmall)

	rate := chart.Axis{Label: rateAxis.Label}
	s.draw("Event rate over the scale, on four nodes.", chart.Axis{Label: "scale (µs per unit of simulated time)", Ticks: []float64{0, 50, 100, 150, 200}}, rate,
		seriesOf("event_rate", eta[0], reta[0])...)
	s.draw("Event rate at the best scale over nodes.", chart.Axis{Label: "nodes"}, rate,
		append(best, publishedPoints(4, s.published("ETA on 4 nodes", "event_rate").Value, paper.Value))...)
}
