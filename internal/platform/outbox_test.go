package platform_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/twemu/twemu/internal/platform"
)

func TestAnOutboxHoldsWhatAMapWould(t *testing.T) {
	const procs = 256
	m, random := newMachine(t, "native", procs), rand.New(rand.NewPCG(1, 2))
	mail := platform.NewMail(m, platform.Fixed[int](8))
	outbox := platform.NewOutbox(mail)
	for range 50 {
		want := map[int][]int{}
		for item := range random.IntN(400) {
			to := random.IntN(procs)
			outbox.Add(to, item)
			want[to] = append(want[to], item)
		}
		for to := range procs {
			if held := outbox.Held(to); !slices.Equal(held, want[to]) {
				t.Fatalf("it holds %v for %d, want %v", held, to, want[to])
			}
		}
		outbox.Flush(m.Procs[0])
		for to, p := range m.Procs {
			if got := mail.Receive(p); !slices.Equal(got, want[to]) {
				t.Fatalf("%d received %v, want %v", to, got, want[to])
			}
		}
	}
}
