package tracefile

import (
	"slices"
	"strings"
	"testing"
)

func TestTracesOfOtherThanCommittedEventsAreRefused(t *testing.T) {
	var (
		own       = rossEvent{Received: 5}
		other     = rossEvent{From: 1, To: 1, Received: 1}
		straggler = rossEvent{From: 1, Sent: 1, Received: 2}
	)
	for name, c := range map[string]struct {
		events []rossEvent
		want   []string
	}{
		"mode 1, optimistic": {[]rossEvent{own, other, straggler, own}, []string{"offset 48: LP 0 goes back from time 5 to 2", "--event-trace=3"}},
		"mode 2":             {[]rossEvent{{From: 1, Sent: 3, Received: 4}, straggler}, []string{"offset 0: its cause is missing", "2 of 2 records", "looks like --event-trace=2"}},
		"overflowed":         {[]rossEvent{straggler, own}, []string{"1 of 2 records", "overflows", "--buffer-size"}},
		"mode 3, sequential": {nil, []string{"is empty", "sequential or conservative one with --event-trace=1"}},
	} {
		_, err := readROSS(rossFile(c.events...))
		for _, want := range c.want {
			if checkRefusal(t, err, "t.bin: "); err != nil && !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %s", name, err, want)
			}
		}
	}
}

func TestRollbackOfOneEventIsToldFromTwins(t *testing.T) {
	own, earlier, tied := rossEvent{Received: 5}, rossEvent{From: 1, To: 1, Received: 2}, rossEvent{From: 2, To: 2, Received: 5}
	for name, c := range map[string]struct {
		events  []rossEvent
		doubted bool
	}{
		"rolled back":           {[]rossEvent{own, earlier, tied, own}, true},
		"twins":                 {[]rossEvent{earlier, own, tied, own}, false},
		"one of several parted": {[]rossEvent{own, own, earlier, own, own}, false},
		"one LP after another":  {[]rossEvent{own, earlier}, false},
	} {
		trace, err := readROSS(rossFile(c.events...))
		if err != nil || len(trace.events) != len(c.events) || (len(trace.Notes()) > 0) != c.doubted {
			t.Errorf("%s: got %+v, %v", name, trace, err)
		}
	}
}

func TestReadingReportsItsProgress(t *testing.T) {
	var events []rossEvent
	for e := range uint32(10_000) {
		events = append(events, rossEvent{From: e % 2, To: 1 - e%2, Sent: float32(e), Received: float32(e + 1)})
	}
	var shares []float64
	note := func(share float64) { shares = append(shares, share) }
	check := func(trace *Trace, err error) *Trace {
		if err != nil || len(shares) < 8 || !slices.IsSorted(shares) || shares[0] > 0.3 || shares[len(shares)-1] < 0.9 || shares[len(shares)-1] > 1 {
			t.Fatalf("shares %v, %v", shares, err)
		}
		shares = nil
		return trace
	}
	text, _ := recordReplay(t, check(ReadROSS("t.bin", rossFile(events...), note)))
	check(ReadCSV("t.csv", []byte(text), note))
}
