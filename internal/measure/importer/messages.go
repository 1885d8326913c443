package importer

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/twemu/twemu/internal/files/hardwarefile"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/stats"
	"github.com/twemu/twemu/nic"
	"github.com/twemu/twemu/units"
)

// series is the median time of each size, over the runs of one benchmark with so many pairs.
type series struct {
	file  *hardwarefile.File // the first
	pairs int
	rows  []hardwarefile.Row
}

// seriesOf returns those of a benchmark, the fewest pairs first. Two files must agree, but a log's runs need not.
func seriesOf(files []*hardwarefile.File, benchmark hardwarefile.Benchmark) (all []*series, _ error) {
	const mostApart = 1.6
	for _, f := range files {
		byPairs := map[int]map[units.Bytes][]float64{}
		for _, t := range f.Tables {
			if t.Benchmark == benchmark && byPairs[t.Pairs] == nil {
				byPairs[t.Pairs] = map[units.Bytes][]float64{}
			}
			for i := 0; t.Benchmark == benchmark && i < len(t.Rows); i++ {
				if r := t.Rows[i]; r.Time > 0 {
					byPairs[t.Pairs][r.Size] = append(byPairs[t.Pairs][r.Size], float64(r.Time))
				}
			}
		}
		for _, pairs := range slices.Sorted(maps.Keys(byPairs)) {
			s := &series{file: f, pairs: pairs}
			for _, size := range slices.Sorted(maps.Keys(byPairs[pairs])) {
				s.rows = append(s.rows, hardwarefile.Row{Size: size, Time: units.Duration(stats.Median(byPairs[pairs][size]))})
			}
			if len(s.rows) == 0 || s.rows[0].Size > shortMessage {
				return nil, &input.Error{File: f.Path, Problem: "its " + string(benchmark) + " has no short messages, which are what a simulation sends; run it from 1 byte on"}
			}
			if i := slices.IndexFunc(all, func(other *series) bool { return other.pairs == pairs }); i < 0 {
				all = append(all, s)
			} else if unlike(float64(all[i].short()), float64(s.short()), mostApart) {
				return nil, contradiction(all[i].file, f, "a short message of its %s takes %v, not %v"+oneMachine+", and one from within a node with --within-node", benchmark, rounded(s.short()), rounded(all[i].short()))
			}
		}
	}
	slices.SortFunc(all, func(a, b *series) int { return a.pairs - b.pairs })
	return all, nil
}

const shortMessage, longMessage = 64, 64 * units.KiB

// short returns the time of a message of about 8 bytes.
func (s *series) short() units.Duration {
	times := []float64{}
	for _, r := range s.rows {
		if r.Size >= 4 && r.Size <= 16 {
			times = append(times, float64(r.Time))
		}
	}
	if len(times) == 0 {
		return s.rows[0].Time
	}
	return units.Duration(stats.Median(times))
}

func (s *series) last() hardwarefile.Row { return s.rows[len(s.rows)-1] }

// peak returns the highest rate of a stream of long messages, or zero if there were none.
func (s *series) peak() (rate units.Bandwidth) {
	for _, r := range s.rows {
		if r.Size >= longMessage {
			rate = max(rate, units.Bandwidth(float64(r.Size)/r.Time.Seconds()))
		}
	}
	return rate
}

// slope returns the rate at which the longest messages of a ping-pong grow, which is at least their own and not far above it.
func (s *series) slope() units.Bandwidth {
	const mostGain = 2
	last, before := s.last(), s.rows[max(len(s.rows)-3, 0)]
	if last.Size < longMessage {
		return 0
	}
	own := float64(last.Size) / last.Time.Seconds()
	return units.Bandwidth(min(max(float64(last.Size-before.Size)/max(last.Time-before.Time, 1).Seconds(), own), mostGain*own))
}

// delays returns the longest message without a rendezvous, or zero if none shows; and what sizes take beyond that and a straight line.
func (s *series) delays(bandwidth units.Bandwidth) (eager units.Bytes, delays nic.Delays) {
	const leastEager, largest, leap = units.KiB, 256 * units.KiB, 1.5
	var previous units.Duration
	for _, r := range s.rows {
		if r.Size <= 16 || r.Size > largest {
			continue
		}
		delay := max(r.Time-s.short()-bandwidth.Time(r.Size), 0)
		if eager == 0 && r.Size >= leastEager && float64(delay-previous) > leap*float64(s.short()) {
			eager = r.Size - 1
		}
		if previous = delay; eager > 0 {
			delay = max(delay-2*s.short(), 0)
		}
		delays = append(delays, nic.Delay{Size: r.Size, Delay: rounded(delay)})
	}
	return eager, delays
}

// significant rounds to three digits.
func significant(x float64) float64 {
	if x <= 0 {
		return 0
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-2)
	return math.Round(x/unit) * unit
}

func rounded(d units.Duration) units.Duration { return units.Duration(significant(float64(d))) }

// link is what benchmarks say of the messages between two places.
type link struct {
	pingPong             *series // may be nil
	oneWay, gap, cardGap fact[units.Duration]
	bandwidth            fact[units.Bandwidth]
}

func linkOf(files []*hardwarefile.File) (l link, _ error) {
	pingPongs, pingErr := seriesOf(files, hardwarefile.PingPong)
	streams, streamErr := seriesOf(files, hardwarefile.Stream)
	manyPairs, err := seriesOf(files, hardwarefile.ManyPairs)
	if err := cmp.Or(pingErr, streamErr, err); err != nil {
		return l, err
	}
	all := slices.Concat(streams, manyPairs)
	for _, s := range all {
		l.bandwidth = cmp.Or(l.bandwidth, sourced(units.Bandwidth(significant(float64(s.peak()))), s.file))
		l.gap = cmp.Or(l.gap, sourced(rounded(s.short()*units.Duration(s.pairs)), s.file))
		if saturated := float64(s.short())*float64(s.pairs) > 1.4*float64(l.gap.value); saturated && s.pairs > 2 {
			l.cardGap = sourced(rounded(min(s.short(), cmp.Or(l.cardGap.value, s.short()))), s.file)
		}
	}
	if len(pingPongs) > 0 {
		l.pingPong = pingPongs[0]
		l.oneWay = sourced(rounded(l.pingPong.short()), l.pingPong.file)
		l.bandwidth = cmp.Or(l.bandwidth, sourced(units.Bandwidth(significant(float64(l.pingPong.slope()))), l.pingPong.file))
	}
	if all = append(all, pingPongs...); len(all) > 0 && !l.bandwidth.known() {
		return l, &input.Error{File: all[0].file.Path, Problem: "its table ends at " + all[0].last().Size.String() + ", too early to show the bandwidth, so it is cut short or was run with -m; give one that reaches 1 MiB"}
	}
	if len(manyPairs) > 0 && !l.cardGap.known() {
		most := manyPairs[len(manyPairs)-1]
		l.cardGap = assume(min(rounded(most.short()), usualCardGap), "the card was not the limit in "+nameOf(most.file))
	}
	return l, l.checkStreams(slices.Concat(streams, manyPairs))
}

// checkStreams refuses those that the ping-pong rules out.
func (l *link) checkStreams(streams []*series) error {
	const window, mostApart = 64, 5 // a window of messages is followed by an answer
	for _, s := range streams {
		if l.pingPong == nil {
			break
		}
		if gap := s.short() * units.Duration(s.pairs); window*gap < l.oneWay.value {
			return contradiction(l.pingPong.file, s.file, "it sends %d messages and gets an answer in %v, where one message takes %v"+oneMachine, window, rounded(window*gap), l.oneWay.value)
		}
		if peak, slope := s.peak(), l.pingPong.slope(); peak > 0 && slope > 0 && s.pairs == 1 && unlike(float64(peak), float64(slope), mostApart) {
			return contradiction(l.pingPong.file, s.file, "its bandwidth is %v, not %v"+oneMachine, units.Bandwidth(significant(float64(peak))), units.Bandwidth(significant(float64(slope))))
		}
	}
	return nil
}
