package timeline

import (
	"bytes"
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/twemu/twemu/internal/engine/event"
	"github.com/twemu/twemu/internal/experiment"
	"github.com/twemu/twemu/internal/files/input"
	"github.com/twemu/twemu/units"
)

// trace is a file as a viewer sees it.
type trace struct {
	note   string
	slices map[int][]entry       // by thread
	arrows map[string][][2]entry // the slices that they bind to, by name
	counts map[string]int64      // of slices, by category
	gvt    []float64
}

func whole(microseconds float64) int64 { return int64(math.Round(microseconds * 1000)) }

// read fails unless slices are apart, and both ends of every arrow lie inside one.
func read(t *testing.T, r *Recorder) trace {
	t.Helper()
	var out bytes.Buffer
	note, err := r.Write(&out, `"title"`)
	if err != nil {
		t.Fatal(err)
	}
	var file struct{ TraceEvents []entry }
	if err := json.Unmarshal(out.Bytes(), &file); err != nil {
		t.Fatal(err)
	}
	tr := trace{note: note, slices: map[int][]entry{}, arrows: map[string][][2]entry{}, counts: map[string]int64{}}
	enclosing := func(e entry) entry {
		all := tr.slices[e.Thread]
		i := slices.IndexFunc(all, func(s entry) bool { return s.Time < e.Time && whole(e.Time) < whole(s.Time)+whole(s.Duration) })
		if i < 0 {
			t.Fatalf("no slice encloses %+v", e)
		}
		return all[i]
	}
	starts := map[int]entry{}
	for _, e := range file.TraceEvents {
		switch e.Phase {
		case "X":
			if all := tr.slices[e.Thread]; len(all) > 0 && whole(all[len(all)-1].Time)+whole(all[len(all)-1].Duration) > whole(e.Time) {
				t.Fatalf("%+v overlaps the slice before", e)
			}
			tr.slices[e.Thread] = append(tr.slices[e.Thread], e)
			tr.counts[e.Category]++
		case "s":
			starts[e.Flow] = e
		case "f":
			start := starts[e.Flow]
			if start.Name != e.Name || start.Time >= e.Time || start.Thread == e.Thread || e.Binding != "e" {
				t.Fatalf("%+v does not lead to %+v", start, e)
			}
			tr.arrows[e.Name] = append(tr.arrows[e.Name], [2]entry{enclosing(start), enclosing(e)})
		case "C":
			tr.gvt = append(tr.gvt, e.Args["time"].(float64))
		}
	}
	return tr
}

func record(t *testing.T, settings string, window Window, limit int) (trace, *experiment.Result) {
	t.Helper()
	draft, err := experiment.NewCatalog().Open("")
	check := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	check(err)
	for _, setting := range strings.Fields("workload=phold workload.lps=16 workload.population=32 workload.lookahead=0.1 workload.mean=1 end=20 " + settings) {
		check(draft.Assign(setting, setting))
	}
	plan, err := draft.Resolve(t.Context())
	check(err)
	r := NewRecorder(plan.Procs, window, limit)
	result, err := plan.Run(t.Context(), experiment.Options{Observer: r})
	check(err)
	return read(t, r), result
}

func TestTraceAgreesWithTheResult(t *testing.T) {
	for _, settings := range []string{
		"protocol=seq procs=1", "protocol=cmb procs=4", "protocol=ctw procs=4", "protocol=tw procs=4 machine=myrinet",
		"protocol=tw procs=4 machine=ksr2 protocol.cancellation=lazy", "protocol=tw procs=2 machine=native",
	} {
		t.Run(settings, func(t *testing.T) {
			tr, r := record(t, settings, Whole, 1<<30)
			if tr.counts["committed"] != r.Committed || tr.counts["undone"] != r.RolledBack || len(tr.slices) != r.Procs || tr.note != "" {
				t.Errorf("%v on %d tracks (%s), want %d committed and %d undone", tr.counts, len(tr.slices), tr.note, r.Committed, r.RolledBack)
			}
			if !slices.IsSorted(tr.gvt) || tr.gvt[len(tr.gvt)-1] != 20 {
				t.Errorf("GVT is %v", tr.gvt)
			}
			// Besides those cancelled, the 32 that are pending at the end may be unhandled.
			if n := int64(len(tr.arrows["message"])); n > r.Messages || n < r.Messages-r.AntiMessages-32 {
				t.Errorf("%d arrows for %d messages, %d of them cancelled", n, r.Messages, r.AntiMessages)
			}
			for _, a := range tr.arrows["message"] {
				if a[0].Args["time"].(float64) >= a[1].Args["time"].(float64) {
					t.Fatalf("%+v cannot have sent %+v", a[0], a[1])
				}
			}
			for _, a := range tr.arrows["anti-message"] {
				if a[0].Name != "anti-message" || a[1].Name != "rollback" {
					t.Fatalf("an anti-message joins %+v to %+v", a[0], a[1])
				}
			}
			if strings.Contains(settings, "myrinet") && len(tr.arrows["anti-message"]) == 0 {
				t.Errorf("no arrow for %d anti-messages", r.AntiMessages)
			}
		})
	}
}

func TestWindowIsAPartOfTheWhole(t *testing.T) {
	const settings = "protocol=tw procs=4 machine=myrinet"
	all, r := record(t, settings, Whole, DefaultLimit)
	third := r.Timing.Elapsed / 3 / units.Microsecond
	part, _ := record(t, settings, Window{third * units.Microsecond, 2 * third * units.Microsecond}, DefaultLimit)
	want := map[string]int64{}
	for _, track := range all.slices {
		for _, s := range track {
			if s.Time >= float64(third) && s.Time < float64(2*third) {
				want[s.Category]++
			}
		}
	}
	if part.counts["committed"] != want["committed"] || part.counts["undone"] != want["undone"] || want["undone"] == 0 || part.note != "" {
		t.Errorf("got %v (%s), want %v", part.counts, part.note, want)
	}
}

func TestNativeRunIsCutAtTheLimit(t *testing.T) {
	tr, _ := record(t, "protocol=tw procs=2 machine=native", Whole, 100)
	if n := tr.counts["committed"] + tr.counts["undone"]; n == 0 || n > 100 || !strings.Contains(tr.note, "limit of 100") {
		t.Errorf("%d slices, and the note %q", n, tr.note)
	}
}

func TestLimitKeepsTheEarliestInBoundedMemory(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		const procs = 3
		limit := rapid.IntRange(1, 10).Draw(t, "limit")
		r := NewRecorder(procs, Whole, limit)
		kept := func() (times []units.Duration) {
			r.eachTrack(func(t *track) {
				for _, m := range t.marks {
					times = append(times, m.at)
				}
			})
			slices.Sort(times)
			return times
		}
		clocks := [procs]units.Duration{0, 1, 2} // no two ever agree
		var all []units.Duration
		for i := range rapid.IntRange(0, 100).Draw(t, "events") {
			proc := rapid.IntRange(0, procs-1).Draw(t, "proc")
			clocks[proc] += procs * units.Duration(rapid.IntRange(1, 50).Draw(t, "step"))
			r.Handled(proc, event.Key{ID: uint64(i)}, 0, clocks[proc], clocks[proc])
			if all = append(all, clocks[proc]); len(kept()) > 2*limit {
				t.Fatalf("holds %d marks", len(kept()))
			}
		}
		r.trim()
		if slices.Sort(all); !slices.Equal(kept(), all[:min(limit, len(all))]) {
			t.Fatalf("kept %v of %v", kept(), all)
		}
	})
}

func TestParseWindow(t *testing.T) {
	const ms = units.Millisecond
	for text, want := range map[string]Window{"1ms..2ms": {ms, 2 * ms}, "0.5ms .. 1.5ms": {ms / 2, 3 * ms / 2}, "..2ms": {0, 2 * ms}, "1ms..": {ms, Whole.Until}} {
		if got, err := ParseWindow(text); got != want || err != nil {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	for _, text := range []string{"1ms", "1..2", "2ms..1ms", "-1ms..2ms", "1ms...2ms", "1ms..2ms..3ms"} {
		if _, err := ParseWindow(text); !input.IsBad(err) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}
