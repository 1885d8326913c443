package check

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
)

type (
	state struct {
		inner struct{ counts [3]int64 }
		timer sim.Timer
		seen  sim.Map[int, sim.Queue[int64]]
	}
	note    struct{ hops int }
	handler func(*sim.Context[note], *state)
)

func job() kernel.Job { return kernel.Job{Machine: platform.NewNative(1), End: 100, Seed: 1} }

// ring is a sound model that uses everything which rolls back, and then calls more.
func ring(more handler) *sim.Model[state, note] {
	return &sim.Model[state, note]{
		LPs: 4, TableWords: 4,
		Links: func(from sim.LP) []sim.Link { return []sim.Link{{To: (from + 1) % 4, Lookahead: 1}} },
		Start: func(c *sim.Context[note], _ *state) { c.Send(c.Self(), 1, note{1}) },
		Handle: func(c *sim.Context[note], s *state, n note) {
			if n.hops > 0 {
				c.Withdraw(&s.timer)
				s.timer = c.SetTimer(2, note{})
				c.Send((c.Self()+1)%4, 1+c.Random().Delay(1), note{n.hops + 1})
			}
			for range 3 {
				word := c.Random().IntN(3)
				c.Table().Set(word, c.Table().Get(word)+1)
			}
			s.seen.Edit(c, n.hops%3).Push(c, 1)
			more(c, s)
		},
	}
}

func TestASoundModelPassesWithTheSequentialHistory(t *testing.T) {
	var irrevocable int64
	model := ring(func(c *sim.Context[note], s *state) {
		if s.inner.counts[0]++; s.inner.counts[0]%10 == 0 {
			c.SendIrrevocable(c.Self(), 0.5, note{-1})
		}
	})
	usual := model.Handle
	model.Handle = func(c *sim.Context[note], s *state, n note) {
		if usual(c, s, n); n.hops < 0 {
			irrevocable++
		}
	}
	report, err := Run(t.Context(), model, job(), 3)
	if err != nil || report.Irrevocable != irrevocable || irrevocable == 0 {
		t.Fatalf("%+v, %v, with %d calls of irrevocable handlers", report, err, irrevocable)
	}
	want, err := seq.Run(t.Context(), model, job(), seq.Defaults())
	if err != nil || report.Events != want.Committed || report.Digest != fmt.Sprintf("%016x", want.Digest) {
		t.Errorf("%+v, but seq gives %+v, %v", report, want, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	const outside, chance = `LP \d, at time [\d.]+: state was not restored.*`, `LP \d, at time [\d.]+: the handler is not deterministic.*`
	var (
		calls    int64
		lastSeen = make([]sim.Time, 4)
		visited  = map[sim.LP]bool{}
		supply   = []int{1}
		choices  = map[int]bool{1: true, 2: true, 3: true}
	)
	for want, more := range map[string]handler{
		outside + `state.inner.counts\[1\] was \d+, and then`: func(_ *sim.Context[note], s *state) { calls++; s.inner.counts[1] = calls },
		outside + `table word 3 was 7, and then 0`: func(c *sim.Context[note], _ *state) {
			if !visited[c.Self()] {
				visited[c.Self()] = true
				c.Table().Set(3, 7)
			}
		},
		outside + `the item inserted at \d+ was \d+, and then`:       func(c *sim.Context[note], s *state) { calls++; s.seen.Edit(c, 9).Push(c, calls) },
		chance + `change \d of a container was the new value of key`: func(c *sim.Context[note], s *state) { s.seen.Edit(c, rand.Int()) },
		// Redoing this at once changes nothing: only a rollback past the neighbour's write shows it.
		outside + `with later ones.*message.hops of output 1`: func(c *sim.Context[note], _ *state) {
			lastSeen[c.Self()] = c.Now()
			c.Output(note{int(lastSeen[(c.Self()+1)%4])})
		},
		chance + `the time of send 3`: func(c *sim.Context[note], _ *state) { c.Send(c.Self(), 200+sim.Time(rand.Float64()), note{}) },
		chance + `state.inner.counts\[0\]`: func(_ *sim.Context[note], s *state) {
			s.inner.counts[0] = time.Now().UnixNano()
		},
		chance + `the work spent`: func(c *sim.Context[note], _ *state) {
			for first := range choices {
				c.Spend(sim.Work{Instructions: int64(first)})
				break
			}
		},
		`(?s)at time 1, panics.*only when the event was undone`:   func(*sim.Context[note], *state) { supply = supply[1:] },
		`at time 1, sends to LP \d, but the model states no link`: func(c *sim.Context[note], _ *state) { c.Send((c.Self()+2)%4, 5, note{}) },
		`at time 1, breaks its stated lookahead`:                  func(c *sim.Context[note], _ *state) { c.Send((c.Self()+1)%4, 0.5, note{}) },
	} {
		if _, err := Run(t.Context(), ring(more), job(), 2); err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
			t.Errorf("want %s, have %v", want, err)
		}
	}
}

func TestAStartThatIsNotDeterministicIsNamed(t *testing.T) {
	model := ring(func(*sim.Context[note], *state) {})
	model.Start = func(c *sim.Context[note], _ *state) { c.Send(3, sim.Time(rand.Float64()), note{}) }
	_, err := Run(t.Context(), model, job(), 2)
	if want := `LP 3, at the start: Start is not deterministic.*the time of send 1`; err == nil || !regexp.MustCompile(want).MatchString(err.Error()) {
		t.Errorf("want %s, have %v", want, err)
	}
}

func TestChangingTheBytesOfAMessageIsNamed(t *testing.T) {
	_, err := Run(t.Context(), &sim.Model[bool, []byte]{
		LPs: 1, Start: func(c *sim.Context[[]byte], _ *bool) { c.Send(0, 1, []byte{0}) },
		Handle: func(_ *sim.Context[[]byte], _ *bool, data []byte) { data[0] = 1 },
	}, job(), 2)
	if err == nil || !strings.Contains(err.Error(), "LP 0, at time 1: the handler changes the bytes of a message") {
		t.Error(err)
	}
}
