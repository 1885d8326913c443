package tracefile

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/files/input"
)

func TestROSSCausesMatchEvenWhereTimesTie(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var events []rossEvent
		for e := range rapid.IntRange(1, 40).Draw(t, "events") {
			r := rossEvent{To: 1000 * rapid.Uint32Range(0, 2).Draw(t, "lp"), ModelData: rapid.Uint32Range(0, 30).Draw(t, "data")}
			if p := rapid.IntRange(-1, e-1).Draw(t, "parent"); p >= 0 {
				r.From, r.Sent = events[p].To, events[p].Received
			}
			r.Received = r.Sent + float32(rapid.IntRange(0, 2).Draw(t, "delay"))/2
			events = append(events, r)
		}
		// ROSS writes each LP's events in time order, and the LPs' in any.
		events = rapid.Permutation(events).Draw(t, "order")
		slices.SortStableFunc(events, func(a, b rossEvent) int { return cmp.Or(cmp.Compare(b.To, a.To), cmp.Compare(a.Received, b.Received)) })
		data := rossFile(events...)
		trace, err := readROSS(data)
		if err != nil || !IsROSS(data) {
			t.Fatalf("not taken for a trace: %v", err)
		}
		checkSound(t, trace)
		for e, r := range events {
			if p := trace.events[e].parent; p == none && r.Sent > 0 || p != none && (events[p].To != r.From || events[p].Received != r.Sent) {
				t.Fatalf("event %d has the parent %d", e, p)
			}
		}
	})
}

func TestTiedCausesShareTheirEffects(t *testing.T) {
	trace, err := readROSS(rossFile(
		rossEvent{Received: 1}, rossEvent{Received: 1}, rossEvent{Sent: 1, Received: 1},
		rossEvent{To: 1, Sent: 1, Received: 2}, rossEvent{To: 1, Sent: 1, Received: 3}))
	if err != nil {
		t.Fatal(err)
	}
	for e := range index(3) {
		if children := trace.children(e); len(children) != 1 {
			t.Errorf("event %d has the children %v, want one", e, children)
		}
	}
}

func TestBadROSSIsNamedWithItsOffset(t *testing.T) {
	good := rossEvent{Received: 1, ModelData: 8}
	whole := rossFile(good, good)
	for want, data := range map[string][]byte{
		"the file is truncated after 10 of its 24 bytes":     whole[:42],
		"the file is truncated after 7 of its 8 bytes":       whole[:63],
		"it is received at time 0.5, before it is sent at 1": rossFile(good, rossEvent{Sent: 1, Received: 0.5}),
		"it is sent at time -1":                              rossFile(good, rossEvent{Sent: -1}),
		"it is sent at time 1 and received at NaN":           rossFile(good, rossEvent{Sent: 1, Received: float32(math.NaN())}),
		"it is sent at time 1 and received at +Inf":          rossFile(good, rossEvent{Sent: 1, Received: float32(math.Inf(1))}),
		"its cause is missing: LP 5":                         rossFile(good, rossEvent{From: 5, Sent: 1, Received: 2}),
		"its cause is missing: LP 0":                         rossFile(good, rossEvent{Sent: 2, Received: 2}),
	} {
		_, err := readROSS(data)
		checkRefusal(t, err, "t.bin: record at offset 32: "+want)
	}
}

func TestTextIsNotTakenForROSS(t *testing.T) {
	for _, zeros := range []int{0, 1, 3} { // UTF-8, UTF-16 and UTF-32
		var data []byte
		for _, c := range []byte(header + "1,,0,1,\n") {
			data = slices.Concat(data, []byte{c}, make([]byte, zeros))
		}
		if IsROSS(data) {
			t.Errorf("%q is taken for a binary trace", data)
		}
	}
}

func FuzzROSS(f *testing.F) {
	f.Add(rossFile(rossEvent{Received: 1, ModelData: 3}, rossEvent{To: 1, Sent: 1, Received: 1}, rossEvent{From: 1, Sent: 1, Received: 2}))
	f.Add(rossFile(rossEvent{}, rossEvent{})[:40])
	f.Fuzz(func(t *testing.T, data []byte) {
		if trace, err := readROSS(data); err == nil {
			checkSound(t, trace)
		} else if !input.IsBad(err) {
			t.Fatal(err)
		}
	})
}
