package tracefile

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/sim"
)

// Runs with a true lookahead are traced at times so late that 32 bits lose it.
func TestTheTrueLookaheadIsAcceptedAndKept(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lookahead := rapid.SampledFrom([]float64{0.1, 1, 5}).Draw(t, "lookahead")
		times := []float64{rapid.SampledFrom([]float64{1, 1<<24 - 9, 1e9}).Draw(t, "start")}
		events := []rossEvent{{Received: float32(times[0])}}
		for e := range rapid.IntRange(1, 40).Draw(t, "events") {
			p, to := rapid.IntRange(0, e).Draw(t, "parent"), rapid.Uint32Range(0, 3).Draw(t, "lp")
			time := times[p] + rapid.SampledFrom([]float64{0, 0.3, 70}).Draw(t, "delay")
			if to != events[p].To {
				time += lookahead
			}
			times, events = append(times, time), append(events, rossEvent{From: events[p].To, To: to, Sent: events[p].Received, Received: float32(time)})
		}
		slices.SortStableFunc(events, func(a, b rossEvent) int { return cmp.Compare(a.Received, b.Received) })
		trace, err := readROSS(rossFile(events...))
		if err != nil {
			t.Fatal(err)
		}
		if err := trace.CheckLookahead(sim.Time(lookahead)); err != nil {
			t.Fatal(err)
		}
		stated := trace.WithLookahead(sim.Time(lookahead))
		checkSound(t, stated)
		checkSound(t, trace) // it is unchanged
		for _, link := range slices.Concat(stated.links...) {
			if link.Lookahead != sim.Time(lookahead) {
				t.Fatalf("a link has the lookahead %v", link.Lookahead)
			}
		}
	})
}

func TestEventsArePutOffNoMoreThanNeedBe(t *testing.T) {
	trace := mustRead(t, header+"1,,a,8\n2,1,b,8\n3,2,b,8\n4,3,a,8\n5,4,b,20\n").WithLookahead(0.25)
	var times []sim.Time
	for _, e := range trace.events {
		times = append(times, e.time)
	}
	if want := []sim.Time{8, 8.25, 8.25, 8.5, 20}; !slices.Equal(times, want) {
		t.Errorf("times %v, want %v", times, want)
	}
	if notes := trace.Notes(); len(notes) != 1 || !strings.HasSuffix(notes[0], "3 of 5 events, by at most 0.5") {
		t.Errorf("notes %q", notes)
	}
}

func TestLookaheadThatRoundingCannotExplainIsRefused(t *testing.T) {
	const late = 1 << 26 // where 32-bit times are 8 apart
	binary, err := readROSS(rossFile(rossEvent{Received: late}, rossEvent{To: 1, Sent: late, Received: late}))
	if err != nil {
		t.Fatal(err)
	}
	if remedy := binary.remedy(); !strings.Contains(remedy, "32-bit times, which near time 6.7108864e+07 are 8 apart") || !strings.Contains(remedy, "workload.lookahead") {
		t.Errorf("the remedy is %q", remedy)
	}
	for trace, most := range map[*Trace]sim.Time{
		binary: 8,
		mustRead(t, header+"1,,a,3\n2,1,b,3\n3,2,a,4\n"): 2,
		mustRead(t, header+"1,,a,999\n2,1,b,1000\n"):     11,
	} {
		if within, beyond := trace.CheckLookahead(most), trace.CheckLookahead(most*1.01); within != nil || beyond == nil {
			t.Errorf("at the bound %v: %v; past it: %v", most, within, beyond)
		}
	}
}
