package sim

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/engine/containers"
)

type (
	pair      struct{ key, value int }
	contained struct {
		list   List[int]
		queue  Queue[int]
		ranked PriorityQueue[int, int]
		byKey  Map[int, int]
	}
	// naive holds the same in slices, which it copies whole.
	naive struct {
		list, queue   []int
		ranked, byKey []pair
	}
)

func (n naive) clone() naive {
	return naive{slices.Clone(n.list), slices.Clone(n.queue), slices.Clone(n.ranked), slices.Clone(n.byKey)}
}

func (s *contained) plain() (n naive) {
	for _, x := range s.list.All() {
		n.list = append(n.list, x)
	}
	for _, x := range s.queue.All() {
		n.queue = append(n.queue, x)
	}
	for key, value := range s.ranked.All() {
		n.ranked = append(n.ranked, pair{key, value})
	}
	for key, value := range s.byKey.All() {
		n.byKey = append(n.byKey, pair{key, value})
	}
	return n
}

// step does one thing to both, and returns what each gave.
func (s *contained) step(c Handler, n *naive, random *Stream) (got, want any) {
	key, value, at := random.IntN(6), random.IntN(1000), random.IntN(len(n.list)+1)
	entry := slices.IndexFunc(n.byKey, func(p pair) bool { return p.key == key })
	switch op := random.IntN(15); {
	case op == 0 && at < len(n.list):
		got, want, n.list = s.list.Remove(c, at), n.list[at], slices.Delete(slices.Clone(n.list), at, at+1)
	case op == 1 && at < len(n.list):
		s.list.Set(c, at, value)
		n.list[at] = value
	case op < 4:
		s.list.Insert(c, at, value)
		n.list = slices.Insert(n.list, at, value)
	case op < 6 && len(n.queue) > 0:
		got, want, n.queue = s.queue.Pop(c), n.queue[0], n.queue[1:]
	case op < 8:
		s.queue.Push(c, value)
		n.queue = append(n.queue, value)
	case op == 8 && len(n.ranked) > 0:
		key, value = s.ranked.Pop(c)
		got, want, n.ranked = pair{key, value}, n.ranked[0], n.ranked[1:]
	case op < 11:
		s.ranked.Push(c, key, value)
		n.ranked = append(n.ranked, pair{key, value})
		slices.SortStableFunc(n.ranked, func(a, b pair) int { return cmp.Compare(a.key, b.key) })
	case op == 11:
		if got, want = s.byKey.Delete(c, key), entry >= 0; entry >= 0 {
			n.byKey = slices.Delete(n.byKey, entry, entry+1)
		}
	case entry >= 0:
		got, _ = s.byKey.Get(key)
		*s.byKey.Edit(c, key) += value
		want, n.byKey[entry].value = n.byKey[entry].value, n.byKey[entry].value+value
	default:
		s.byKey.Set(c, key, value)
		n.byKey = append(n.byKey, pair{key, value})
	}
	return got, want
}

func TestContainersMatchSlicesThatAreCopiedForEveryEvent(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		type saved struct {
			contained
			naive
		}
		var (
			c      Context[int]
			ledger containers.Ledger
			now    saved
			before []saved // by event
			final  int
		)
		// Serials begin just short of wrapping around.
		serial := func(event int) uint32 { return uint32(event) - 20 }
		random := NewStream(rapid.Uint64().Draw(t, "seed"))
		c.frame.Containers.Ledger = &ledger
		for range 150 {
			switch event := final + random.IntN(len(before)-final+1); {
			case random.Chance(0.1) && event < len(before):
				now, before = before[event], before[:event]
				ledger.Rewind(serial(event), nil)
			case random.Chance(0.1):
				final = event
				ledger.Forget(float64(final))
			default:
				ledger.Begin(serial(len(before)), float64(len(before)))
				before = append(before, saved{now.contained, now.clone()})
				for range random.IntN(6) {
					if got, want := now.step(&c, &now.naive, &random); got != want {
						t.Fatalf("got %v, want %v", got, want)
					}
				}
			}
			if got, want := fmt.Sprint(now.plain()), fmt.Sprint(now.naive); got != want {
				t.Fatalf("the containers hold %s, want %s", got, want)
			}
		}
	})
}

func TestALoopOverAMapMayDelete(t *testing.T) {
	var (
		c    Context[int]
		m    Map[int, bool]
		seen []int
	)
	for _, key := range []int{5, 3, 9, 1} {
		m.Set(&c, key, true)
	}
	for key := range m.All() {
		seen = append(seen, key)
		m.Delete(&c, key)
		m.Delete(&c, 3)
	}
	if !slices.Equal(seen, []int{5, 9, 1}) || m.Len() != 0 {
		t.Errorf("saw %v, and %d are left", seen, m.Len())
	}
}

// An event puts one item in and takes one out, and every tenth is undone.
func BenchmarkQueue(b *testing.B) {
	for _, length := range []int{10, 1_000_000} {
		b.Run(fmt.Sprint(length), func(b *testing.B) {
			var (
				c      Context[int]
				q      Queue[[4]int64]
				ledger containers.Ledger
			)
			for range length {
				q.Push(&c, [4]int64{})
			}
			c.frame.Containers.Ledger = &ledger
			for event := 0; b.Loop(); event++ {
				ledger.Forget(float64(event - 50))
				ledger.Begin(uint32(event), float64(event))
				if q.Push(&c, q.Pop(&c)); event%10 == 0 {
					ledger.Rewind(uint32(event), nil)
				}
			}
		})
	}
}
