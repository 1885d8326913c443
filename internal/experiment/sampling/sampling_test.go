package sampling

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/units"
)

// madeUp is a run whose blocks take what a function says, given their age in the stretch.
type madeUp struct {
	Subject
	seconds func(block int, age float64) float64
}

const testBlocks, testLength = 400, 10_000

// makeUp gives each block its work, in seconds.
func makeUp(work func(block int) float64, seconds func(block int, age float64) float64) madeUp {
	s := &kernel.Survey{Outcome: &kernel.Outcome{Counts: kernel.Counts{Committed: testBlocks * testLength}}}
	for i := range testBlocks {
		b := kernel.Block{From: event.Time(i), Until: event.Time(i + 1), Events: testLength, Pending: 10}
		b.Work[0], s.Work = work(i), s.Work+work(i)
		if s.Blocks = append(s.Blocks, b); i%3 == 1 {
			cut := &kernel.Cut{Time: b.From, Events: int64(i * testLength)}
			for n := int64(1000); n < testLength; n *= 2 {
				cut.Ahead = append(cut.Ahead, kernel.Milestone{Time: b.From + event.Time(n)/testLength, Events: n, Seconds: work(i) * float64(n) / testLength})
			}
			s.Cuts = append(s.Cuts, cut)
		}
	}
	return madeUp{Subject{s, 1, 1.0 / testLength}, seconds}
}

func (m madeUp) emulate(_ context.Context, stretches []Stretch) (all []Timed, _ error) {
	for _, s := range stretches {
		var t Timed
		begin := (&kernel.Job{From: s.From}).Begin()
		for at, i := begin, 0; i < len(s.Marks); i++ {
			lap := &kernel.Lap{}
			for until := min(s.Marks[i], testBlocks); at < until; at = min(at+1, until) {
				share := float64(min(until-at, 1))
				lap.Elapsed += units.Duration(share * m.seconds(int(at), float64(at-begin)) * float64(units.Second))
				lap.Committed, t.Effort = lap.Committed+int64(share*testLength), t.Effort+share
			}
			t.Laps = append(t.Laps, lap)
		}
		all = append(all, t)
	}
	return all, nil
}

func (m madeUp) truth() (seconds float64) {
	for i := range testBlocks {
		seconds += m.seconds(i, float64(i))
	}
	return seconds
}

// estimate has an allowance of so many blocks.
func (m madeUp) estimate(t *testing.T, allowance float64) (*Estimate, float64) {
	t.Helper()
	e, err := Run(t.Context(), m.Subject, m.emulate, allowance)
	if err != nil {
		t.Fatal(err)
	}
	return e, math.Abs(e.Outcome.Elapsed.Seconds()/m.truth() - 1)
}

func even(int) float64 { return 1 }

func TestTheIntervalHoldsThroughPhasesDriftAndNoise(t *testing.T) {
	const runs = 40
	inside, worst := 0, 0.0
	for seed := range uint64(runs) {
		random := rand.New(rand.NewPCG(seed, 0))
		period, heavy, drift, noise := 20+random.IntN(150), 5+random.IntN(10), random.Float64(), 0.04*random.Float64()
		work := func(block int) float64 { return map[bool]float64{true: 20, false: 1}[block%period >= period-heavy] }
		m := makeUp(work, func(block int, age float64) float64 {
			chance := rand.New(rand.NewPCG(seed, uint64(block)<<20+uint64(age))).NormFloat64()
			return (3 + work(block)/4) * (1 + drift*float64(block)/testBlocks) * (1 + noise*chance) * (1 + max(1-age, 0))
		})
		e, miss := m.estimate(t, 90)
		if worst = max(worst, miss); miss <= e.Margin {
			inside++
		}
		if e.Effort > 100 || e.Margin > 0.1 {
			t.Errorf("seed %d: %v blocks for a margin of %v", seed, e.Effort, e.Margin)
		}
	}
	if inside < runs*9/10 || worst > 0.05 {
		t.Errorf("%d of %d lie inside, and the worst misses by %v", inside, runs, worst)
	}
}

func TestWhatBuildsUpSlowlyIsCorrectedFor(t *testing.T) {
	for name, seconds := range map[string]func(int, float64) float64{
		"levelling off": func(_ int, age float64) float64 { return 2 - 1/(1+age*age/200) },
		"going on":      func(_ int, age float64) float64 { return 1 + 0.02*math.Log(1+age) },
		"speeding up":   func(_ int, age float64) float64 { return 1 - 0.02*math.Log(1+age) },
	} {
		if e, miss := makeUp(even, seconds).estimate(t, 90); miss > min(e.Margin, 0.05) || math.Abs(e.Ageing-1) < 0.05 {
			t.Errorf("%s: missed by %v with a margin of %v and ageing of %v", name, miss, e.Margin, e.Ageing)
		}
	}
}

func TestSamplingStopsOnceTheIntervalIsNarrow(t *testing.T) {
	if e, miss := makeUp(even, func(int, float64) float64 { return 1 }).estimate(t, 1e6); miss > 1e-9 || e.Events > testBlocks*testLength/4 {
		t.Errorf("a steady run took %d events, and missed by %v", e.Events, miss)
	}
}

func TestTrialsVisitEveryPhaseAndASteadyRunOnce(t *testing.T) {
	late := func(block int) float64 { return map[bool]float64{true: 30, false: 1}[block >= 300] }
	for places, m := range map[int]madeUp{1: makeUp(even, func(int, float64) float64 { return 2 }), 2: makeUp(late, func(b int, _ float64) float64 { return 5 + late(b)/8 })} {
		trial := NewTrials(m.Subject, 4, 8000).Trial(8000, 4000, true)
		timed, _ := m.emulate(t.Context(), trial.Stretches)
		o, err := trial.Outcome(timed)
		if err != nil || len(timed) != places || math.Abs(o.Elapsed.Seconds()/m.truth()-1) > 0.01 {
			t.Errorf("%d places, want %d; %v for %v s, %v", len(timed), places, o.Elapsed, m.truth(), err)
		}
	}
}

func TestTheMissesAreThoseOfKrigingWithoutEachPoint(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := make([]point, rapid.IntRange(3, 9).Draw(t, "points"))
		for i := range points {
			points[i] = point{traits{float64(i), float64(rapid.IntRange(0, 3).Draw(t, "trait"))}, float64(rapid.IntRange(1, 9).Draw(t, "rate"))}
		}
		const nugget = 0.1
		others, predicted := newKriging(points[1:], nugget), 0.0
		for i, p := range others.points {
			weight := others.inverse[i][len(others.points)]
			for j, q := range others.points {
				weight += others.inverse[i][j] * (nugget + q.traits.distance(&points[0].traits))
			}
			predicted += weight * p.rate
		}
		if miss := newKriging(points, nugget).misses[0]; math.Abs(miss-(points[0].rate-predicted)) > 1e-6 {
			t.Fatalf("%v, want %v", miss, points[0].rate-predicted)
		}
	})
}

func TestNoCorrectionLeavesTooLittleTimeForTheWork(t *testing.T) {
	m := makeUp(even, func(_ int, age float64) float64 { return 1.5 - 0.2*math.Log(1+age) })
	e, err := Run(t.Context(), m.Subject, func(ctx context.Context, stretches []Stretch) ([]Timed, error) {
		timed, err := m.emulate(ctx, stretches)
		for i := range timed {
			timed[i].AsSurveyed = true
		}
		return timed, err
	}, 90)
	if err != nil || e.Ageing > 0.9 || e.Outcome.Elapsed.Seconds() != testBlocks {
		t.Errorf("%+v, in %v, %v", e, e.Outcome.Elapsed, err)
	}
}
