package calibrate

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/emu"
	"github.com/twemu/twemu/units"
)

// Network is the processes whose MPI is to be measured.
type Network struct {
	Pairs Pairs
	// Nodes has the node of each process.
	Nodes []int
	// These describe it in the file.
	Library  string
	Settings []string
}

// path is what has been found of the way between two processes.
type path struct {
	Latency, Send, Receive, Poll units.Duration
	// Overlap is the part of Send that follows the departure of the message.
	Overlap units.Duration
	// Item is what each event in a message costs its sender, and again its receiver.
	Item       units.Duration
	Gap        units.Duration
	Bandwidth  units.Bandwidth
	EagerLimit units.Bytes // zero if none was found
	OneWay     units.Duration
	Misfit     float64
}

// RunMPI measures the messages between processes, through the same code as the engines send theirs.
// It returns a cluster whose nodes are as a calibration of this computer has them.
func RunMPI(ctx context.Context, host []byte, n Network, o Options) (*Calibration, error) {
	if err := checkClock(); err != nil {
		return nil, err
	}
	if len(n.Nodes) < 2 {
		return nil, input.Errorf("measuring MPI takes at least 2 processes; use --procs 2, or one for each core of two nodes")
	}
	c, err := newCluster(host, n)
	if err != nil {
		return nil, err
	}
	s := &session{Options: o, ctx: ctx, core: sharedcore.Recall(), span: 1}
	neighbour := slices.Index(n.Nodes[1:], n.Nodes[0]) + 1
	stranger := slices.IndexFunc(n.Nodes, func(node int) bool { return node != n.Nodes[0] })
	if neighbour > 0 && stranger > 0 {
		s.span = 0.5
	}
	if neighbour > 0 {
		if c.Within, err = s.measurePath(c, neighbour); err != nil {
			return nil, err
		}
		s.done += s.span
	}
	if stranger > 0 {
		if c.Between, err = s.measurePath(c, stranger); err != nil {
			return nil, err
		}
	}
	c.judge(o.Quick)
	file, err := c.render()
	return &Calibration{file, c.Warning}, err
}

func (s *session) measurePath(c *cluster, other int) (*path, error) {
	const sampleLength, long, longer = 2 * units.Millisecond, 9 * units.KiB, 29 * units.KiB
	oneWay := platform.Never
	for range 3 { // the first connects them
		took, err := c.Pairs.time(s.ctx, other, exercise{Kind: "ping-pong", Turns: 20, Items: 1})
		if err != nil {
			return nil, err
		}
		oneWay = min(oneWay, took/40)
	}
	turns, work := int(min(max(sampleLength/oneWay/2, 8), 1000)), min(2*oneWay, 50*units.Microsecond)
	fitted := []exercise{
		{Kind: "ping-pong", Turns: turns, Items: 1}, {Kind: "barriers", Turns: turns},
		{Kind: "exchange", Turns: turns, Items: 1}, {Kind: "exchange", Turns: turns, Items: 8}, {Kind: "exchange", Turns: turns, Items: 48},
		{Kind: "busy", Turns: turns, Items: 1, Work: work}, {Kind: "busy", Turns: turns, Items: 8, Work: work}, {Kind: "busy", Turns: turns, Items: 32, Work: 2 * work},
	}
	direct := []exercise{
		{Kind: "stream", Turns: 1000, Items: 1}, {"ping-pong", turns/10 + 10, 1, long, 0}, {"ping-pong", turns/10 + 10, 1, longer, 0},
		{Kind: "polls", Turns: 2000}, {Kind: "stream", Turns: turns, Items: 1, Work: work},
	}
	var sides []exercise // of each size at which a library may change its protocol
	for size := units.KiB; size <= 16*units.KiB; size *= 2 {
		sides = append(sides, exercise{"ping-pong", turns/4 + 10, 1, size - 256, 0}, exercise{"ping-pong", turns/4 + 10, 1, size + 64, 0})
	}
	times, err := s.timeEach(c.Pairs, other, fitted, direct, sides)
	if err != nil {
		return nil, err
	}
	p := &path{OneWay: times[0][0] / 2, Gap: times[1][0], Bandwidth: units.Bandwidth(round(float64(2*(longer-long))/max(times[1][2]-times[1][1], times[1][2]/16).Seconds(), 1e6))}
	p.Poll, p.Send = times[1][3], min(max(times[1][4]-work, p.Gap/16), p.Gap)
	for i := 0; i < len(sides) && p.EagerLimit == 0; i += 2 {
		if times[2][i+1]-times[2][i] > times[0][0]*3/4 {
			p.EagerLimit = sides[i].Payload + 256
		}
	}
	return p, s.fitPath(c, p, fitted, times[0])
}

// timeEach returns the usual time of a turn of each exercise.
func (s *session) timeEach(pairs Pairs, other int, sets ...[]exercise) (times [][]units.Duration, err error) {
	benchmarks := make([][]benchmark, len(sets))
	for i, set := range sets {
		for _, e := range set {
			benchmarks[i] = append(benchmarks[i], func() (units.Duration, error) {
				took, err := pairs.time(s.ctx, other, e)
				return took / units.Duration(e.Turns), err
			})
		}
	}
	samples, err := s.sample(8*time.Second, benchmarks...)
	for _, set := range samples {
		times = append(times, usualPlacement(set))
	}
	return times, err
}

// fitPath finds the values with which two emulated processors keep the times of the exercises.
func (s *session) fitPath(c *cluster, p *path, exercises []exercise, wanted []units.Duration) error {
	const emulatedTurns, refinements, outlier = 60, 5, 0.5
	emulate := func(values []float64) (each []float64, err error) {
		var flight units.Duration // from the start of a send to the arrival
		for i, field := range []*units.Duration{&flight, &p.Receive, &p.Item} {
			*field = max(units.Duration(values[i]), units.Nanosecond)
		}
		p.Latency, p.Overlap = max(flight-p.Send, units.Nanosecond), max(p.Send-flight, 0)
		for _, e := range exercises {
			hardware, err := c.pair(p)
			if err != nil {
				return nil, err
			}
			e.Turns = min(e.Turns, emulatedTurns)
			timing, err := e.program()(s.ctx, emu.New(hardware))
			if err != nil {
				return nil, err
			}
			each = append(each, float64(timing.Elapsed)/float64(e.Turns))
		}
		return each, nil
	}
	overhead := float64(min(p.OneWay/2, p.Gap))
	prior := []float64{float64(p.OneWay) - overhead, overhead, float64(10 * units.Nanosecond)}
	values := prior
	for range refinements {
		equations, err := linearise(emulate, values, wanted)
		if err != nil {
			return err
		}
		for i, e := range exercises {
			equations[i].scale = max(equations[i].scale-float64(e.Work), equations[i].scale/8)
		}
		values, _ = solve(equations, prior)
		// In some exercises a library falls back on a far slower way, which the engines seldom meet.
		values, _ = solve(slices.DeleteFunc(slices.Clone(equations), func(e equation) bool { return math.Abs(e.error(values)) > outlier }), prior)
		p.Misfit = math.Round(100*medianError(equations, values)) / 100
	}
	_, err := emulate(values) // which leaves them in p
	return err
}
