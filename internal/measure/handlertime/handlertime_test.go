package handlertime

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/twemu/twemu/internal/engine/costs"
	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/engine/kernel"
	"github.com/twemu/twemu/internal/measure/intercept"
	"github.com/twemu/twemu/internal/measure/sharedcore"
	"github.com/twemu/twemu/internal/platform"
	"github.com/twemu/twemu/seq"
	"github.com/twemu/twemu/sim"
	"github.com/twemu/twemu/units"
)

type (
	state [40]uint64 // large, so that only what changes is touched
	frame = sim.Context[note]
	note  struct {
		serial uint32
		heavy  bool
	}
)

// ring has a heavy event at LP 3 now and then, and calls also for every event.
func ring(also func(*frame, note)) *sim.Model[state, note] {
	const lps = 8
	return &sim.Model[state, note]{
		LPs: lps, TableWords: 32,
		Start: func(c *frame, _ *state) { c.Send(c.Self(), c.Random().Delay(1), note{}) },
		Handle: func(c *frame, s *state, n note) {
			word := c.Random().IntN(len(s))
			s[word]++
			c.Table().Set(word%32, c.Table().Get(0)+s[word])
			for i := uint64(0); n.heavy && i < 200_000; i++ {
				s[0] = s[0]*3 + i
			}
			c.Spend(sim.Work{Time: 3600 * units.Second}) // which must not be spent
			next := (c.Self() + 1) % lps
			c.Send(next, c.Random().Delay(1), note{n.serial + 1, next == 3 && c.Random().Chance(0.1)})
			also(c, n)
		},
	}
}

func request(m *sim.Model[state, note]) Request {
	return Request{Subject: intercept.New(m), End: 200, Seed: 1}
}

// The difference of two runs means something only if they have the same events.
func TestTheStandInRepeatsTheHandlersEvents(t *testing.T) {
	o, err := recordOpening(t.Context(), request(ring(func(*frame, note) {})))
	if err != nil {
		t.Fatal(err)
	}
	keysUnder := func(handle func(n int)) (keys []event.Key) {
		err := o.run(t.Context(), func(n int) bool {
			keys = append(keys, *o.call.Key)
			handle(n)
			return n+1 < len(o.events)
		})
		if err != nil {
			t.Fatal(err)
		}
		return keys
	}
	want, got := keysUnder(func(int) { o.Subject.Handle() }), keysUnder(o.standIn)
	if len(want) < 500 || len(o.words) == 0 || len(o.pieces) == 0 || !slices.Equal(got, want) {
		t.Errorf("the stand-in has %d events and the handler %d, or they differ", len(got), len(want))
	}
}

// The heavy events take thousands of times what the others do, so a busy computer cannot blur them.
func TestHeavyEventsAreFoundAndRepeatingThemLeavesNoTrace(t *testing.T) {
	heavy := map[event.Key]bool{}
	model := ring(func(c *frame, n note) {
		heavy[sim.FrameOf(c).Key], sim.FrameOf(c).Work = n.heavy, sim.Work{}
	})
	table, err := Measure(t.Context(), request(model))
	if err != nil {
		t.Fatal(err)
	}
	lookup, found := costs.NewLookup(table, table.Summary.Mean), 0
	outcome, err := seq.Run(t.Context(), model, kernel.Job{Machine: platform.NewNative(1), End: 200, Seed: 1, Costs: lookup, Record: func(e kernel.Committed) {
		if heavy[e.Key] != (e.Work.Instructions > 50_000) {
			t.Errorf("at time %v LP %d costs %v", e.Key.Time, e.LP, e.Work)
		} else if heavy[e.Key] {
			found++
		}
	}}, seq.Defaults())
	if err != nil {
		t.Fatal(err)
	}
	if s := table.Summary; found < 10 || s.BusiestLP != 3 || s.BusiestShare < 0.5 || table.ClassField != "message.heavy" || table.Digest != fmt.Sprintf("%016x", outcome.Digest) {
		t.Errorf("%d heavy events, told by %q, in a history with the digest %s: %+v", found, table.ClassField, table.Digest, s)
	}
}

func TestAnInterruptionIsNoHeavyEventAndAnIrrevocableOneIsNotRepeated(t *testing.T) {
	const irrevocable, interrupted = 1 << 30, 5
	calls := map[uint32]int{}
	model := ring(nil)
	model.Start = func(c *frame, _ *state) {
		if c.Self() == 0 {
			c.Send(0, 1, note{serial: interrupted})
			c.SendIrrevocable(0, 2, note{serial: irrevocable})
		}
	}
	model.Handle = func(_ *frame, _ *state, n note) {
		if calls[n.serial]++; calls[n.serial] == 1 {
			time.Sleep(200 * time.Millisecond)
		}
	}
	r := request(model)
	watch, times := newStopwatch(r.Subject), []units.Duration{}
	if _, err := r.Subject.Run(t.Context(), r.job(), func() { times = append(times, watch.time()) }); err != nil {
		t.Fatal(err)
	}
	if times[0] >= 200*units.Millisecond || times[1] < 150*units.Millisecond || calls[interrupted] != 2 || calls[irrevocable] != 1 {
		t.Errorf("the times are %v, and the calls %v", times, calls)
	}
}

func TestOnlyAClearGainFromHalvingCounts(t *testing.T) {
	timed := func(took units.Duration) timing { return timing{groups: []sample{{took: took}}} }
	for name, c := range map[string]struct {
		early, late units.Duration // each half, where the engine takes 100 and the handler 200 more
		want        float64
	}{"clear": {170, 170, -0.3}, "slight": {195, 195, 0}, "noise": {150, 200, 0}} {
		o := &opening{events: make([]taped, 1), halfOf: []uint8{0}, core: &sharedcore.Probe{}}
		for _, half := range []units.Duration{c.early, c.late} {
			o.rounds = append(o.rounds, round{timed(300), timed(100), [2]timing{timed(half), timed(half)}})
		}
		if got := o.halved(); got != c.want {
			t.Errorf("%s: %v, not %v", name, got, c.want)
		}
	}
}

var garbage []byte

func TestGarbageIsChargedOnlyIfItComesToACollection(t *testing.T) {
	for size, collects := range map[int]bool{64: false, 100_000: true} {
		table, err := Measure(t.Context(), request(ring(func(*frame, note) { garbage = make([]byte, size) })))
		if err != nil || table.Collecting > 0 != collects {
			t.Errorf("with %d B for each event, collecting is %v (%v)", size, table.Collecting, err)
		}
	}
}

func TestRepeatingAnEventTakesBackWhatItDidToContainers(t *testing.T) {
	model := &sim.Model[sim.List[int], int]{
		LPs: 2, Stoppable: true, Start: func(c *sim.Context[int], _ *sim.List[int]) { c.Send(c.Self(), 1, 0) },
		Handle: func(c *sim.Context[int], list *sim.List[int], _ int) {
			for i := range 3000 { // heavy enough to be repeated
				list.Append(c, i)
			}
			if c.Send(c.Self(), 1, 0); list.Len() == 30_000 {
				c.Stop()
			}
		},
	}
	table, err := Measure(t.Context(), Request{Subject: intercept.New(model), End: event.Forever, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	want, err := seq.Run(t.Context(), model, kernel.Job{Machine: platform.NewNative(1), End: event.Forever, Seed: 1}, seq.Defaults())
	if err != nil || table.Digest != fmt.Sprintf("%016x", want.Digest) || table.Summary.Events != 19 {
		t.Errorf("measuring saw %d events with the digest %s, want %x (%v)", table.Summary.Events, table.Digest, want.Digest, err)
	}
}

func TestRepeatsThatScatterAreInDoubt(t *testing.T) {
	for scatter, doubted := range map[float64]bool{0.01: false, 0.2: true} {
		o, random := &opening{events: make([]taped, 1), core: &sharedcore.Probe{}}, sim.NewStream(1)
		for range 16 {
			took := units.Duration(random.Normal(1, scatter) * float64(300*units.Nanosecond))
			o.rounds = append(o.rounds, round{handler: timing{groups: []sample{{took: took}}}, standIn: timing{groups: []sample{{took: 100 * units.Nanosecond}}}})
		}
		if doubt := o.doubt(o.mean()); doubt != "" != doubted {
			t.Errorf("with a scatter of %v, the doubt is %q", scatter, doubt)
		}
	}
}
