package distances

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestALayoutIsFoundWhateverTheNumberingAndSomeNoise(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		threads, cores := rapid.IntRange(1, 2).Draw(t, "threads"), rapid.IntRange(3, 8).Draw(t, "cores")
		groups, sockets := rapid.IntRange(2, 4).Draw(t, "groups"), rapid.IntRange(1, 2).Draw(t, "sockets")
		n, seed := threads*cores*groups*sockets, rapid.IntRange(0, 1000).Draw(t, "noise")
		places := make([]int, n)
		for i := range places {
			places[i] = i
		}
		places = rapid.Permutation(places).Draw(t, "numbering")
		// The line may have its home in the first socket, from which all of the second is equally far.
		homed := sockets == 2 && cores*groups >= 16 && rapid.Bool().Draw(t, "homed")
		m := make(Matrix, n)
		for a, x := range places {
			for b, y := range places {
				time := 230.0
				switch core, other := x/threads, y/threads; {
				case core == other:
					time = 9
				case core/cores == other/cores:
					time = 25
				case core/cores/groups == other/cores/groups && (!homed || core < cores*groups):
					time = 110
				}
				m[a] = append(m[a], time*(1+0.08*math.Sin(float64(seed+a*b+a+b))))
			}
		}
		l := Find(m, Known{})
		near := func(got, want float64) bool { return math.Abs(got-want) <= 0.09*want }
		if len(l.Groups) != groups*sockets || l.Sockets != sockets || !near(l.SameGroup, 25) || !near(l.OtherGroup, 110) || !near(l.OtherSocket, 230*float64(sockets-1)) {
			t.Fatalf("found %+v", l)
		}
		for i, group := range l.Groups {
			of := func(thread int) int { return places[thread] / threads / cores }
			if len(group) != cores || slices.ContainsFunc(group, func(thread int) bool { return of(thread) != of(group[0]) }) || of(group[0])/groups != of(l.Groups[i/groups*groups][0])/groups {
				t.Fatalf("group %d is %v", i, group)
			}
		}
	})
}

func TestOneDivisionIsIntoSocketsOnlyIfItsPartsAreLikeServerChips(t *testing.T) {
	for name, c := range map[string]struct {
		cores       int
		within      float64
		known       Known
		wantSockets int
	}{"xeons": {16, 50, Known{}, 2}, "a ryzen": {8, 18, Known{}, 1}, "small xeons, told": {8, 33, Known{Sockets: 2}, 2}} {
		m := make(Matrix, 2*c.cores)
		for a := range m {
			for b := range m {
				m[a] = append(m[a], map[bool]float64{true: c.within, false: 120}[a/c.cores == b/c.cores])
			}
		}
		if l := Find(m, c.known); l.Sockets != c.wantSockets || len(l.Groups) != 2 || l.SameGroup != c.within {
			t.Errorf("%s: found %+v", name, l)
		}
	}
}
