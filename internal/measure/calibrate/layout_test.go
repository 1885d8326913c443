package calibrate

import (
	"slices"
	"strings"
	"testing"

	"github.com/twemu/twemu/internal/measure/distances"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/units"
)

func TestEveryTwoSeatsMeetOnce(t *testing.T) {
	for _, seats := range []int{2, 4, 6, 14, 96} {
		for seat := range seats {
			met := map[int]bool{seat: true}
			for round := range seats - 1 {
				other := opponent(seat, round, seats)
				if met[other] || opponent(other, round, seats) != seat {
					t.Fatalf("of %d seats, %d meets %d in round %d", seats, seat, other, round)
				}
				met[other] = true
			}
		}
	}
}

// surveyOf has the times that a function gives, and the same work everywhere.
func surveyOf(threads int, between func(a, b int) float64) (cpus []int, s survey) {
	s = survey{make(distances.Matrix, threads), slices.Repeat([]float64{100}, threads)}
	for a := range threads {
		for b := range threads {
			s.between[a] = append(s.between[a], between(a, b))
		}
		cpus = append(cpus, 100+a)
	}
	return cpus, s
}

// A server with its sockets' cores numbered in turn, and their second threads after all first ones.
func server(a, b int) float64 {
	switch a, b = a%16, b%16; {
	case a == b:
		return 9
	case a%2 != b%2:
		return 200
	case a/8 != b/8:
		return 100
	}
	return 25
}

func TestAServersGroupsAndSocketsGoIntoItsFile(t *testing.T) {
	cpus, s := surveyOf(32, server)
	l, steady := layoutOf(cpus, s, s)
	h := host{
		Cores: len(l.CPUs), layout: l, Clock: 3e9, Instruction: 150, Memory: 90 * units.Nanosecond, Bandwidth: 5e10, InFlight: 8, Transfer: 30 * units.Nanosecond, LineTime: 1000,
		Caches: []level{{32 * units.KiB, 8, 1000, 1}, {units.MiB, 8, 4000, 1}, {16 * units.MiB, 16, 15_000, l.lastLevelCores()}},
	}
	file, err := h.render()
	if err != nil || !steady {
		t.Fatal(err, steady)
	}
	m, err := Decode(file)
	if err != nil {
		t.Fatalf("%v, in\n%s", err, file)
	}
	for key, want := range map[string]string{
		"processors": "16", "cores_per_group": "4", "cores_per_socket": "8", "caches[2].shared_by": "4", "transfer.other_group": "120ns", "transfer.other_socket": "240ns",
	} {
		if got, _ := m.Section().Scalar(key); got != want {
			t.Errorf("%s is %s, not %s", key, got, want)
		}
	}
	if got := CPUsOf(m); !slices.Equal(got[:9], []int{100, 102, 104, 106, 108, 110, 112, 114, 101}) || strings.Contains(string(file), "core_kinds") {
		t.Errorf("the processors are %v, in\n%s", got, file)
	}
}

func TestThreadsThatMoveShowNoLayout(t *testing.T) {
	cpus, first := surveyOf(16, server)
	_, second := surveyOf(16, func(a, b int) float64 { return server((a+2)%16, (b+2)%16) })
	if l, steady := layoutOf(cpus, first, second); steady {
		t.Errorf("found %+v", l)
	}
}

func TestSlowCoresComeLastIfBothSurveysFindThem(t *testing.T) {
	flat := func(int, int) float64 { return 40 }
	cpus, first := surveyOf(6, flat)
	_, second := surveyOf(6, flat)
	copy(first.work, []float64{200, 200})
	if l, _ := layoutOf(cpus, first, second); l.Kinds != nil {
		t.Errorf("one survey alone gives %v", l.Kinds)
	}
	if l, _ := layoutOf(cpus, first, first); len(l.Kinds) != 2 || l.Kinds[1].Cores != 2 || l.Kinds[1].Speed != 0.5 || !slices.Equal(l.CPUs, []int{102, 103, 104, 105, 100, 101}) {
		t.Errorf("found %+v", l)
	}
}

func TestASurveyTimesEveryPairAndLeavesItsThreadFree(t *testing.T) {
	before := platform.CPUs()
	if len(before) < 2 {
		t.Skip("it takes two hardware threads to which a thread can be tied")
	}
	found, err := (&session{ctx: t.Context()}).survey(before[:2])
	if err != nil || found.between[0][1] <= 0 || found.between[1][0] != found.between[0][1] || slices.Min(found.work) <= 0 || !slices.Equal(platform.CPUs(), before) {
		t.Errorf("found %v (%v), and may then use %v of %v", found, err, platform.CPUs(), before)
	}
}
