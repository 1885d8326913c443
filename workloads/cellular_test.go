package workloads_test

import (
	"fmt"
	"testing"

	"github.com/twemu/twemu/sim"
)

// lossShare is the chance that the last state of a birth-death chain is found,
// where ratio(n) is the probability of state n over that of n-1.
func lossShare(channels int, ratio func(n float64) float64) float64 {
	term, sum := 1.0, 1.0
	for n := 1; n <= channels; n++ {
		term *= ratio(float64(n))
		sum += term
	}
	return term / sum
}

func TestMobileWithoutMovementIsErlangB(t *testing.T) {
	for _, c := range []struct {
		channels  int
		load      float64
		residence string
	}{{1, 0.5, "inf"}, {10, 7, "1e12"}, {10, 20, "inf"}, {100, 120, "1e12"}} {
		interarrival := 120 / c.load
		settings := fmt.Sprintf("cells=2 channels=%d interarrival=%v fast_residence=%s slow_residence=%[3]s", c.channels, interarrival, c.residence)
		r := run(t, "mobile", settings, sim.Time(100_000*interarrival)).Model
		near(t, settings+": blocking", r["blocked"]/r["calls"], lossShare(c.channels, func(n float64) float64 { return c.load / n }), 0.04)
		near(t, "hand-offs", r["handoffs"], 0, 0)
		near(t, "channel holding", r["channel_holding"], 120, 0.02)
	}
}

func TestMobileHandsOffAtTheRateOfItsResidenceTimes(t *testing.T) {
	r := run(t, "mobile", "cells=7 channels=200", 20000).Model
	perCall := (120.0/180 + 120.0/1800) / 2
	near(t, "hand-offs per call", r["handoffs"]/r["calls"], perCall, 0.03)
	near(t, "channel holding", r["channel_holding"], 120/(1+perCall), 0.02)
}

func TestMobileClassesCostWhatTheyPromise(t *testing.T) {
	for _, settings := range []string{"", "channels=10", "channels=1", "interarrival=20"} {
		o := run(t, "mobile", settings, 4000)
		if len(o.classes) != 2 {
			t.Fatalf("%s: %d classes", settings, len(o.classes))
		}
		for n, class := range o.classes {
			near(t, fmt.Sprint(settings, ": mean work of class ", n), float64(class.work)/float64(class.events), float64(class.expected), 0.1)
		}
	}
}

func TestEveryCallIsAccountedFor(t *testing.T) {
	for name, settings := range map[string]string{"pcs": "width=5 height=3 mobility=1", "mobile": "channels=50"} {
		r := run(t, name, settings, 2000).Model
		near(t, name+": calls", r["busy_lines"]+r["blocked"]+r["dropped"]+r["completed"]+r["in_progress"], r["calls"], 0)
		if r["blocked"] == 0 || r["dropped"] == 0 {
			t.Errorf("%s loses no calls under overload: %v", name, r)
		}
	}
}

func TestPCSWithoutMovementIsEngset(t *testing.T) {
	for _, channels := range []int{2, 10} {
		r := run(t, "pcs", fmt.Sprint("width=2 height=2 mobility=0 channels=", channels), 500_000).Model
		// A caller finds the state that the other 24 portables would make.
		want := lossShare(channels, func(n float64) float64 { return (25 - n) / n * 180 / 360 })
		near(t, "blocking", r["blocking_probability"], want, 0.03)
	}
}

func TestPCSPortablesCallAndMoveAtTheirRates(t *testing.T) {
	const portables, end = 16 * 25, 100_000
	o := run(t, "pcs", "width=4 height=4 channels=400 mobility=0.2", end)
	r := o.Model
	near(t, "calls", r["calls"], portables*end/360.0, 0.01)
	near(t, "moves", r["moves"], portables*end*0.2/180, 0.02)
	near(t, "share of busy lines", r["busy_lines"]/r["calls"], 180.0/(180+360), 0.02)
	near(t, "hand-offs per call", r["handoffs"]/r["completed"], 0.2, 0.03)
	near(t, "portables gained or lost", float64(o.pending), 0, 0)
}

func TestPCSReservedChannelsTradeDropsForBlocks(t *testing.T) {
	const settings = "width=4 height=4 mobility=0.5 reserved="
	none, some := run(t, "pcs", settings+"0", 10000).Model, run(t, "pcs", settings+"2", 10000).Model
	if some["dropped"] > none["dropped"]/2 || some["blocked"] <= none["blocked"] {
		t.Errorf("without reserve %v, with %v", none, some)
	}
}

func TestPCSMessagesAreMostlyLocalOn42Processors(t *testing.T) {
	model := build(t, "pcs", "mobility=0.2")
	homes, local, all := model.placement(42), 0, 0
	for pair, events := range model.run(t, 300, false).traffic {
		if all += events; homes[pair[0]] == homes[pair[1]] {
			local += events
		}
	}
	if share := float64(local) / float64(all); share < 0.9 {
		t.Errorf("%v of messages are local", share)
	}
}
