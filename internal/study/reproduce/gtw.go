package reproduce

import "github.com/twemu/twemu/internal/report/chart"

const gtwIsTooFast = `The emulated GTW is too fast. The published rates mean that an event took longer on
each of 42 processors than in the sequential simulator. Here it takes half as long. Each processor has a calendar
queue of 1,200 events, where the sequential simulator has a splay tree of 51,200, and that saves far more time than
state saving, fossil collection and messages add. The gap stays if GVT is computed only when the buffers run out, with
a skew heap, and with a ring at half the clock. The paper does not say what else GTW spent time on, such as larger
states or an uneven mapping.`

func gtw(s *Section) {
	procs := s.levels([]float64{1, 4, 8, 16, 24, 32, 42}, 8, 32, 42)
	mobilities := []curve{
		s.vary("mobility 1/25", withoutBaseline, "procs=%v", procs),
		s.vary("mobility 1/9", withoutBaseline, "procs=%v workload.mobility=0.1111111111111111", procs),
		s.vary("mobility 1/5", withoutBaseline, "procs=%v workload.mobility=0.2", procs),
	}
	sequential := s.start(withoutBaseline, "protocol=seq protocol.queue=splay")
	receiverPools := s.start(withoutBaseline, "procs=42 protocol.pools=receiver")

	rate := mobilities[0].at(42).rate()
	s.compare("sequential", "event_rate", sequential.rate(), within(0.05))
	s.compare("42 processors", "event_rate", rate, within(0.1), gtwIsTooFast)
	s.compare("42 processors", "speedup", rate/sequential.rate(), within(0.1), gtwIsTooFast)
	rates := []float64{rate, mobilities[1].at(42).rate(), mobilities[2].at(42).rate()}
	s.trend("slower as mobility rises", falling(rates), evidence(rates...))
	s.trend("sender pools beat receiver pools", rate > receiverPools.rate(), evidence(rate, receiverPools.rate()))

	s.draw("Event rate over processors, as in the paper's Figure 1.", chart.Axis{Label: "processors"}, rateAxis,
		append(seriesOf("event_rate", mobilities...), publishedPoints(42, s.published("42 processors", "event_rate").Value))...)
}
