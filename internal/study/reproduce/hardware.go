package reproduce

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/twemu/twemu/internal/report/chart"
	"github.com/twemu/twemu/internal/report/display"
	"github.com/twemu/twemu/internal/study/published"
)

// measured is the published figures of one benchmark over several sizes, and the runs of it.
type measured struct {
	curve
	metric  string
	figures []published.Figure
}

// startMeasured begins the runs of a metric whose cases end in some words. A case begins with its size.
func (s *Section) startMeasured(metric, ending string) measured {
	const largestQuick = 16
	m := measured{metric: metric}
	for _, f := range published.Figures() {
		if f.Experiment != s.name || f.Metric != metric || !strings.HasSuffix(f.Case, ending) {
			continue
		}
		size, _ := strconv.ParseFloat(strings.Fields(f.Case)[0], 64) // the file is embedded
		if !s.runner.quick || size <= largestQuick || !strings.Contains(f.Case, "nodes") {
			m.figures, m.x = append(m.figures, f), append(m.x, size)
			m.runs = append(m.runs, s.start(benchmarked, "%s %s", metric, strings.Join(f.Set, " ")))
		}
	}
	return m
}

// compareMeasured adds each figure, and a chart of them all.
func (s *Section) compareMeasured(m measured, allowed tolerance, over, label string, explanation ...string) {
	for i, f := range m.figures {
		s.add(Figure{Figure: f, Emulated: m.runs[i].get(m.metric)}, allowed, explanation)
	}
	s.drawMeasured(m, display.Label(m.metric)+" over "+over+".", over, label)
}

func (s *Section) drawMeasured(m measured, caption, over, label string) {
	if len(m.figures) < 2 {
		return
	}
	scale, points := 1.0, publishedPoints(0)
	for unit, factor := range map[string]float64{"(µs)": 1e6, "(ns)": 1e9, "(GB/s)": 1e-9, "(millions)": 1e-6} {
		if strings.HasSuffix(label, unit) {
			scale = factor
		}
	}
	emulated := chart.Series{Name: "emulated", X: m.x}
	for i, f := range m.figures {
		points.X, points.Y, emulated.Y = m.x, append(points.Y, scale*f.Value), append(emulated.Y, scale*m.runs[i].get(m.metric))
	}
	s.draw(strings.ToUpper(caption[:1])+caption[1:], chart.Axis{Label: over, Log: true}, chart.Axis{Label: label, Zero: true}, emulated, points)
}

func archer2(s *Section) {
	s.compareMeasured(s.startMeasured("allreduce", ""), within(0.2), "processes", "allreduce of 8 B (µs)")
}

func csd3(s *Section) {
	rates, allreduce := s.startMeasured("message_rate", ""), s.startMeasured("allreduce", "")
	s.compareMeasured(rates, within(0.25), "pairs", "messages of 8 B a second (millions)")
	s.compareMeasured(allreduce, within(0.25), "processes", "allreduce of 8 B (µs)")
}

// ringMisses explains those of latency, and those of bandwidth.
var ringMisses = [2]string{`ARCHER was in production, and its jobs shared the dragonfly. A ring goes at the pace of its
slowest pair, and in these runs even a lone ping-pong took up to 5.8 µs where the least took 1.2. Two runs on 32 full
nodes differ by a factor of 2.5. The emulated job has its nodes side by side, and the network to itself. Spreading it
over many groups, timer ticks and a slower card each leave the growth below a factor of 2.`,
	`On as many nodes, a real node moved about half as much with 24 processes as with one. So the loss is at the nodes, and not in
the cables. In the model a card that waits for a busy receiver explains only a part of it. Cables of half the rate do not
close the gap, and spreading the job over many groups overshoots it.`,
}

// rings compares how each figure changes from two nodes on, with so many processes on each node.
func rings(perNode ...string) func(*Section) {
	return func(s *Section) {
		var all []measured
		for _, processes := range perNode {
			all = append(all, s.startMeasured("ring_latency", " of "+processes), s.startMeasured("ring_bandwidth", " of "+processes))
		}
		for i, m := range all {
			emulated := m.values(m.metric)
			for j, f := range m.figures {
				s.Figures = append(s.Figures, Figure{Figure: f, Emulated: emulated[j], Detail: true})
				if j > 0 {
					s.compareDerived(fmt.Sprintf("%v nodes over 2, with %s on each", m.x[j], perNode[i/2]), m.metric+"_ratio", f.Value/m.figures[0].Value, emulated[j]/emulated[0], within(0.35), ringMisses[i%2])
				}
			}
			s.drawMeasured(m, display.Label(m.metric)+" with "+perNode[i/2]+" on each node. The targets are the changes from two nodes on, not the levels.",
				"nodes", []string{"time for each message of 8 B (µs)", "for each process (GB/s)"}[i%2])
		}
	}
}

const fixedHold = `The model has one rule for a contended line: cores get it in the order in which they ask, and each
keeps it for about one transfer time. With that, an increment by compare-and-swap takes the whole machine the same time on any
number of threads. On the real one it rises by half from 4 threads to 8, for a reason that the measurements do not show.
The spin lock depends on whether its counter shares the lock's line, which the benchmark leaves to the linker.`

func graviton2(s *Section) {
	var all []measured
	for _, metric := range contention {
		all = append(all, s.startMeasured(metric, ""))
	}
	for _, m := range all {
		s.compareMeasured(m, within(0.35), "threads", "time for each increment of a thread (ns)", fixedHold)
	}
}

var contention = []string{"atomic_add", "cas_add", "spin_lock", "ticket_lock"}

func isTime(metric string) bool {
	return metric == published.Probed || metric == "allreduce" || slices.Contains(contention, metric)
}
