package calibrate

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/twemu/twemu/internal/measure/distances"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/internal/platform/clock"
	"github.com/twemu/twemu/machine"
	"github.com/twemu/twemu/machine/multicore"
	"github.com/twemu/twemu/units"
)

// layout is how the cores of this computer lie to each other. Unless it was measured, they are one group.
type layout struct {
	// CPUs has a hardware thread of each core, in the order of the model's processors. It is nil unless measured.
	CPUs          []int
	Group, Socket int
	// These are over the time within a group.
	OtherGroup, OtherSocket float64
	Kinds                   multicore.CoreKinds
}

// survey is one look at all hardware threads: the times between them, and what each takes for some work.
type survey struct {
	between distances.Matrix
	work    []float64
}

// measureLayout needs threads that stay where they are put. Two surveys tell whether they do, for a virtual machine's may move.
func (s *session) measureLayout() error {
	const fewest = 4
	s.layout = layout{Group: s.Cores, Socket: s.Cores, OtherGroup: 1, OtherSocket: 1}
	cpus := platform.CPUs()
	if len(cpus) < fewest || len(cpus) != s.Cores {
		return nil
	}
	var surveys [2]survey
	for i := range surveys {
		var err error
		if surveys[i], err = s.survey(cpus); err != nil {
			return err
		}
	}
	if found, steady := layoutOf(cpus, surveys[0], surveys[1]); steady {
		s.layout, s.Cores = found, len(found.CPUs)
	}
	return nil
}

// survey is a round-robin tournament, in which all pairs of a round pass a line at the same time.
func (s *session) survey(cpus []int) (survey, error) {
	const repeats, instructions = 5, 300_000
	n := len(cpus)
	seats := n + n%2
	result, balls := survey{make(distances.Matrix, n), make([]float64, n)}, make([]ball, n)
	for i := range n {
		result.between[i] = make([]float64, n)
	}
	m := platform.NewTied(n, cpus)
	barrier := platform.NewBarrier(m)
	_, err := m.Run(s.ctx, func(*platform.Proc) {}, func(p *platform.Proc) {
		for round := range repeats * (seats - 1) {
			barrier.Wait(p)
			if other := opponent(p.ID, round%(seats-1), seats); other < n {
				if took := balls[min(p.ID, other)].rally(p, p.ID < other); p.ID < other {
					least := min(took, cmp.Or(result.between[p.ID][other], took))
					result.between[p.ID][other], result.between[other][p.ID] = least, least
				}
			}
		}
	})
	alone := platform.NewNative(1).Procs[0]
	for i := range repeats * n { // one at a time, or the threads of a core would slow each other
		release := platform.TieTo(cpus[i%n])
		took := float64(clock.Time(func() { alone.Work(platform.UsefulWork, units.Work{Instructions: instructions}) }))
		release()
		result.work[i%n] = min(took, cmp.Or(result.work[i%n], took))
	}
	return result, err
}

// opponent is the circle method: the last seat stays, and the others move round it.
func opponent(seat, round, seats int) int {
	last := seats - 1
	switch seat {
	case last:
		return round
	case round:
		return last
	}
	return (2*round - seat + 2*last) % last
}

// ball is a counter on a line of its own. It is even between rallies.
type ball struct {
	_       [128]byte
	strokes atomic.Uint64
}

// rally returns the nanoseconds in which the line passes one way. Only the server's figure counts.
func (b *ball) rally(p *platform.Proc, serves bool) float64 {
	const warming, strokes, spinsPerLook = 10, 100, 1 << 12
	var began units.Duration
	for i := range warming + strokes {
		if i == warming {
			began = clock.Now()
		}
		for spins := 1; b.strokes.Load()%2 == 0 != serves; spins++ {
			if spins%spinsPerLook == 0 {
				p.StopIfAsked()
			}
		}
		b.strokes.Add(1)
	}
	return max(clock.Since(began).Seconds()*1e9/(2*strokes), 1)
}

// layoutOf reports false if the surveys show different groups.
func layoutOf(cpus []int, first, second survey) (_ layout, steady bool) {
	found, again := distances.Find(first.between, distances.Known{}), distances.Find(second.between, distances.Known{})
	if found.Sockets != again.Sockets || !slices.Equal(slices.Sorted(slices.Values(found.Threads())), slices.Sorted(slices.Values(again.Threads()))) ||
		len(found.Groups) != len(again.Groups) || found.SameGroup == 0 {
		return layout{}, false
	}
	for _, group := range found.Groups {
		if !slices.ContainsFunc(again.Groups, func(other []int) bool { return slices.Equal(group, other) }) {
			return layout{}, false
		}
	}
	threads := found.Threads()
	l := layout{Group: len(found.Groups[0]), Socket: len(threads) / found.Sockets, OtherGroup: max(found.OtherGroup/found.SameGroup, 1)}
	l.OtherSocket = max(found.OtherSocket/found.SameGroup, l.OtherGroup)
	if found.Sockets == 1 {
		l.Kinds = sortByKind(threads, first.work, second.work)
	} else if l.Socket%l.Group != 0 {
		l.Group = l.Socket
	}
	for _, thread := range threads {
		l.CPUs = append(l.CPUs, cpus[thread])
	}
	return l, true
}

// sortByKind puts the faster cores first, and returns their kinds. If both surveys do not find the same cores clearly slower, it does nothing.
func sortByKind(threads []int, first, second []float64) multicore.CoreKinds {
	const clearly = 1.25
	best := func(times []float64) float64 {
		return times[slices.MinFunc(threads, func(a, b int) int { return cmp.Compare(times[a], times[b]) })]
	}
	var fast, slow []int
	var slowTime float64
	for _, thread := range threads {
		isSlow := first[thread] > clearly*best(first)
		if isSlow != (second[thread] > clearly*best(second)) {
			return nil
		} else if isSlow {
			slow, slowTime = append(slow, thread), slowTime+first[thread]
		} else {
			fast = append(fast, thread)
		}
	}
	if len(slow) < 2 || len(fast) < 2 { // one core alone has a stranger beside it
		return nil
	}
	speed := math.Round(100*best(first)*float64(len(slow))/slowTime) / 100
	copy(threads, append(fast, slow...))
	return multicore.CoreKinds{{Name: "fast", Cores: len(fast), Speed: 1}, {Name: "slow", Cores: len(slow), Speed: max(speed, 0.01)}}
}

// lastLevelCores returns how many cores are taken to share the last level of cache.
func (l layout) lastLevelCores() int {
	if l.Socket%l.Group != 0 {
		return l.Socket
	}
	return l.Group
}

// CPUsOf returns the hardware threads that a calibration found for a machine's processors, or nil.
func CPUsOf(m *machine.Machine) (cpus []int) {
	items, _ := m.Section().List("cpus")
	for _, item := range items {
		text, _ := item.Scalar()
		cpu, _ := strconv.Atoi(strings.TrimSpace(text)) // the machine has been checked
		cpus = append(cpus, cpu)
	}
	return cpus
}
